// Collects coverage as a test runner does, around an app whose provider has a branch that never runs.
const { Session } = require('node:inspector/promises');
const { runInThisContext } = require('node:vm');

const SOURCE = '(Base) => class Prices extends Base { find(known) { if (known) return 1; else return 2; } }';

async function main() {
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });

  const { Module } = require('@nestjs/common');
  const { NestFactory } = require('@nestjs/core');
  const { registry } = require('sinkmeter');
  const { SinkmeterModule } = require('sinkmeter/nest');
  const decorate = require('./decorate.cjs');
  const Prices = runInThisContext(SOURCE, { filename: 'prices.js' })(require('node:events'));
  const imports = [SinkmeterModule.forRoot({ instrument: 'all' })];
  const defineRoot = runInThisContext('() => class Root {}', { filename: 'root.js' });
  const root = decorate(defineRoot(), [Module({ imports, providers: [Prices] })]);
  Object.create(Prices.prototype).find(true);
  const app = await NestFactory.createApplicationContext(root, { logger: ['warn'] });
  app.get(Prices).find(true);
  await app.close();

  const { result } = await session.post('Profiler.takePreciseCoverage');
  const { functions } = result.find(({ url }) => url === 'prices.js');
  const { ranges } = functions.find(({ functionName }) => functionName === 'find');
  const calls = registry.get('Prices.find').latency.count;
  console.log(JSON.stringify({ calls, countsOfBlocks: ranges.map(({ count }) => count) }));
}

void main();
