// Has a breakpoint in a provider's method from before the app starts until after it has closed.
const { Session } = require('node:inspector/promises');
const { runInThisContext } = require('node:vm');
const { Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { registry } = require('sinkmeter');
const { SinkmeterModule } = require('sinkmeter/nest');
const decorate = require('./decorate.cjs');

async function main() {
  const Prices = runInThisContext('(class Prices { find() {\n return 1; } })', { filename: 'prices.js' });
  const pausedIn = [];
  const session = new Session();
  session.connect();
  session.on('Debugger.paused', ({ params }) => pausedIn.push(params.callFrames[0].functionName));
  await session.post('Debugger.enable');
  await session.post('Debugger.setBreakpointByUrl', { url: 'prices.js', lineNumber: 1 });
  // V8 now forgets that the script has run, so the module has to turn on a debugger of its own to find it.
  globalThis.gc();

  const imports = [SinkmeterModule.forRoot({ instrument: 'all' })];
  const root = decorate(class Root {}, [Module({ imports, providers: [Prices] })]);
  const app = await NestFactory.createApplicationContext(root, { logger: ['warn'] });
  app.get(Prices).find();
  await app.close();
  new Prices().find();
  console.log(JSON.stringify({ calls: registry.get('Prices.find').latency.count, pausedIn }));
}

void main();
