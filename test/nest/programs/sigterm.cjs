// Serves two requests and sends itself SIGTERM. Each shutdown hook makes one more call, and FAIL makes the last throw.
const { Controller, Get, Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { Throughput } = require('sinkmeter');
const { SinkmeterModule } = require('sinkmeter/nest');
const decorate = require('./decorate.cjs');

class Orders {
  send() {}

  async onModuleDestroy() {
    await new Promise(setImmediate);
    this.send();
  }

  onApplicationShutdown() {
    this.send();
    if (process.env.FAIL) throw new Error('the hook failed');
  }
}
decorate(Orders, [Get(), Throughput()], 'send');
decorate(Orders, [Controller()]);

async function main() {
  const root = decorate(class Root {}, [Module({ imports: [SinkmeterModule.forRoot()], controllers: [Orders] })]);
  const app = (await NestFactory.create(root)).enableShutdownHooks();
  await app.listen(0, '127.0.0.1');
  for (let request = 0; request < 2; request++) await (await fetch(await app.getUrl())).text();
  process.kill(process.pid, 'SIGTERM');
}

void main();
