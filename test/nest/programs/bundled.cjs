// An app with a decorated provider and a plain one, for a test to bundle. It prints its stages and warnings.
const { Injectable, Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { registry } = require('sinkmeter');
const { SinkmeterModule } = require('sinkmeter/nest');
const decorate = require('./decorate.cjs');

class Decorated {
  send() {}
}

class Plain {
  send() {}
}

async function main() {
  const warnings = [];
  registry.onWarning(({ message }) => warnings.push(message));
  const imports = [SinkmeterModule.forRoot({ instrument: 'all' })];
  const providers = [decorate(Decorated, [Injectable()]), Plain];
  const root = decorate(class Root {}, [Module({ imports, providers })]);
  const app = await NestFactory.createApplicationContext(root, { logger: false });
  for (const type of providers) app.get(type).send();
  await app.close();
  console.log(JSON.stringify({ stages: registry.snapshot().stages.map(({ name }) => name), warnings }));
}

void main();
