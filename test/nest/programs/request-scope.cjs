// Serves 200 requests with request-scoped providers, and prints the stages and how many instances outlive them.
const { Controller, Dependencies, Get, Injectable, Module, Scope } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { Latency, registry, Throughput } = require('sinkmeter');
const { SinkmeterModule } = require('sinkmeter/nest');
const decorate = require('./decorate.cjs');

const instances = [];

function scoped(type, ...decorators) {
  return decorate(type, [Injectable({ scope: Scope.REQUEST }), ...decorators]);
}

class Counted {
  constructor() {
    instances.push(new WeakRef(this));
  }

  async send() {}
}

const Decorated = scoped(class Decorated extends Counted {}, Throughput({ methods: ['send'], stallAfterMs: 60_000 }));
const Named = scoped(class Named extends Counted {}, Latency({ methods: ['send'], name: () => 'tenant' }));
const Foreign = scoped(class Foreign extends Counted {});
const providers = [Decorated, Named, Foreign];

class Routes {
  constructor(...injected) {
    this.injected = injected;
  }

  async find() {
    for (const provider of this.injected) await provider.send();
  }
}
decorate(Routes, [Get()], 'find');
decorate(Routes, [Controller(), Dependencies(...providers)]);

async function main() {
  const imports = [SinkmeterModule.forRoot({ instrument: [{ token: Foreign, methods: ['send'] }] })];
  const root = decorate(class Root {}, [Module({ imports, providers, controllers: [Routes] })]);
  const app = await NestFactory.create(root, { logger: false });
  await app.listen(0, '127.0.0.1');
  for (let request = 0; request < 200; request++) await (await fetch(await app.getUrl())).text();
  // The server's connections remember their last request.
  app.getHttpServer().closeAllConnections();
  let alive = instances.length;
  for (let round = 0; round < 50 && alive > 0; round++) {
    await new Promise((resolve) => setTimeout(resolve, 10));
    globalThis.gc();
    alive = instances.filter((ref) => ref.deref()).length;
  }
  const calls = registry.snapshot().stages.map((s) => [s.name, s.throughput?.processed ?? s.latency.count]);
  console.log(JSON.stringify({ made: instances.length, alive, calls }));
  await app.close();
}

void main();
