// Makes one call in each of 30 stages, and ends as ENDING says. LOGGER says how the lines get to pino.
const { Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { Logger, LoggerModule } = require('nestjs-pino');
const pino = require('pino');
const { instrument } = require('sinkmeter');
const { SinkmeterModule } = require('sinkmeter/nest');
const decorate = require('./decorate.cjs');

const { ENDING, LOGGER } = process.env;
const options = LOGGER.endsWith('transport') ? { transport: { target: 'pino/file' } } : {};

async function main() {
  const throughNest = LOGGER.startsWith('nestjs-pino');
  const imports = throughNest
    ? [LoggerModule.forRoot({ pinoHttp: options }), SinkmeterModule.forRoot()]
    : [SinkmeterModule.forRoot({ logger: pino(options) })];
  const root = decorate(class Root {}, [Module({ imports })]);
  const app = await NestFactory.createApplicationContext(root, { logger: false });
  if (throughNest) app.useLogger(app.get(Logger));
  app.enableShutdownHooks();
  for (let stage = 0; stage < 30; stage++) instrument(() => {}, { throughput: { name: `stage ${stage}` } })();
  if (ENDING === 'exit') return;
  setTimeout(() => {}, 40_000);
  process.kill(process.pid, ENDING);
}

void main();
