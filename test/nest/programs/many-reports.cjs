// Makes one call in each of many stages, and ends as ENDING says. LOGGER is nest, or says how the lines get to pino.
const { Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { Logger, LoggerModule } = require('nestjs-pino');
const pino = require('pino');
const { instrument } = require('sinkmeter');
const { SinkmeterModule } = require('sinkmeter/nest');
const decorate = require('./decorate.cjs');

const { ENDING, LOGGER, STAGES = 30 } = process.env;
const options = LOGGER.endsWith('transport') ? { transport: { target: 'pino/file' } } : {};

async function main() {
  const throughNest = LOGGER.startsWith('nestjs-pino');
  const imports = throughNest
    ? [LoggerModule.forRoot({ pinoHttp: options }), SinkmeterModule.forRoot()]
    : [SinkmeterModule.forRoot({ logger: LOGGER === 'nest' ? undefined : pino(options) })];
  const root = decorate(class Root {}, [Module({ imports })]);
  const app = await NestFactory.createApplicationContext(root, { logger: LOGGER === 'nest' && ['log'] });
  if (throughNest) app.useLogger(app.get(Logger));
  app.enableShutdownHooks();
  for (let stage = 0; stage < STAGES; stage++) instrument(() => {}, { throughput: { name: `stage ${stage}` } })();
  if (ENDING === 'exit') return;
  if (ENDING === 'close') return app.close().then(() => process.exit());
  setTimeout(() => {}, 40_000);
  process.kill(process.pid, ENDING);
}

void main();
