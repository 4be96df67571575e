import { once } from 'node:events';
import { Controller, Get, Global, Inject, Injectable, Module, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { MessagePattern, Server } from '@nestjs/microservices';
import { WsAdapter } from '@nestjs/platform-ws';
import { SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { registry, Throughput, ThroughputTracker } from 'sinkmeter';
import { SinkmeterModule } from 'sinkmeter/nest';
import { WebSocket } from 'ws';
import { createRig } from '../support/rig';
import { moduleOf, useNestRig } from './nest-rig';

const rig = useNestRig();

/** A new class for each test, because measuring a scoped provider changes its prototype. */
function clientClass() {
  return class Client {
    readonly #prefix = 'row';

    query(id = 0) {
      rig.clock.ms += 3;
      return `${this.#prefix} ${id}`;
    }

    send() {}
  };
}

const measuring = (...instrument: object[]) => SinkmeterModule.forRoot({ instrument });
const counts = () =>
  Object.fromEntries(
    registry.snapshot().stages.map(({ name, throughput, latency }) => [name, [throughput?.processed, latency?.count]]),
  );

describe('a singleton', () => {
  const DB = Symbol('DB');

  it.each([
    ['useClass', (Client) => [{ provide: DB, useClass: Client }]],
    ['useValue', (Client) => [{ provide: DB, useValue: new Client() }]],
    ['an async useFactory', (Client) => [{ provide: DB, useFactory: async () => new Client() }]],
    ['useExisting', (Client) => [Client, { provide: DB, useExisting: Client }]],
  ])('from %s is measured, though its module does not export it', async (_, providersOf) => {
    const Client = clientClass();
    const imports = [measuring({ token: DB, methods: ['query'] }), moduleOf({ providers: providersOf(Client) })];
    const app = await rig.start({ imports });
    expect(app.get(DB).query(7)).toBe('row 7');
    app.get(DB).send();
    new Client().query();
    expect(counts()).toEqual({ 'Client.query': [1, 1] });
    expect(registry.get('Client.query').latency.sumMs).toBe(3);
  });

  it('is named after its token if it has no class, and by name if that is given', async () => {
    const providers = [
      { provide: DB, useValue: { send() {} } },
      { provide: 'http', useValue: Object.assign(function request() {}, { send() {} }) },
      { provide: 'CACHE', useClass: clientClass() },
    ];
    const root = measuring({ token: DB }, { token: 'http', methods: ['send'] }, { token: 'CACHE', name: 'cache' });
    const app = await rig.start({ imports: [root], providers });
    for (const { provide } of providers) app.get(provide).send();
    expect(counts()).toEqual({ 'DB.send': [1, 1], 'http.send': [1, 1], 'cache.send': [1, 1] });
  });

  it('takes the options of one kind, and reports at the close in whichever registry', async () => {
    const other = createRig();
    const root = measuring({ token: DB, throughput: { name: 'bulk', count: () => 5, registry: other.registry } });
    const app = await rig.start({ imports: [root], providers: [{ provide: DB, useValue: { send() {} } }] });
    app.get(DB).send();
    await app.close();
    expect(other.reports.map(({ name, kind, run }) => [name, kind, run.count])).toEqual([
      ['bulk.send', 'throughput', 5],
    ]);
  });

  it('leaves out the methods in its own except', async () => {
    const root = measuring({ token: DB, methods: 'all', except: ['send'] });
    const app = await rig.start({ imports: [root], providers: [{ provide: DB, useClass: clientClass() }] });
    app.get(DB).query();
    app.get(DB).send();
    expect(counts()).toEqual({ 'Client.query': [1, 1] });
  });

  it('is measured in every module that provides the token', async () => {
    const Client = clientClass();
    const imports = [moduleOf({ providers: [Client] }), moduleOf({ providers: [Client] })];
    const app = await rig.start({ imports: [...imports, measuring({ token: Client })] });
    for (const module of imports) app.select(module).get(Client, { strict: true }).send();
    expect(counts()).toEqual({ 'Client.send': [2, 2] });
  });

  it('is measured from the first onModuleInit to the last shutdown hook', async () => {
    const Client = clientClass();
    @Global()
    @Module({ providers: [Client] })
    class Early {
      constructor(@Inject(Client) readonly client) {}
      onModuleInit = () => this.client.send();
      onApplicationShutdown = () => this.client.send();
    }
    const useFactory = async () => ({ instrument: [{ token: Client, throughput: {} }] });
    const app = await rig.start({ imports: [Early, SinkmeterModule.forRootAsync({ useFactory })] });
    await app.close();
    expect(rig.finals()).toEqual([['Client.send', 'throughput', 2]]);
  });

  it('counts a call once, though it is listed twice, by an alias and in a second app', async () => {
    const client = new (clientClass())();
    const providers = [
      { provide: DB, useValue: client },
      { provide: 'alias', useExisting: DB },
    ];
    const imports = [measuring({ token: DB }, { token: 'alias' }), measuring({ token: DB })];
    await rig.start({ imports, providers });
    await rig.start({ imports, providers });
    client.send();
    expect(counts()).toEqual({ 'Client.send': [1, 1] });
  });

  it('counts a call once when its method is decorated already', async () => {
    class Decorated {
      @Throughput()
      send() {}
    }
    const app = await rig.start({ imports: [measuring({ token: Decorated })], providers: [Decorated] });
    app.get(Decorated).send();
    expect(counts()).toEqual({ 'Decorated.send': [1, 1] });
  });
});

describe('a provider with many instances', () => {
  function needingRequest(Client) {
    Inject(REQUEST)(Client, undefined, 0);
    return [{ provide: 'DB', useClass: Client }];
  }

  it.each([
    ['request-scoped', (Client) => [{ provide: 'DB', useClass: Client, scope: Scope.REQUEST }]],
    ['transient', (Client) => [{ provide: 'DB', useClass: Client, scope: Scope.TRANSIENT }]],
    ['request-scoped through a dependency', needingRequest],
    [
      'an alias of a request-scoped one',
      (Client) => [
        { provide: Client, useClass: Client, scope: Scope.REQUEST },
        { provide: 'DB', useExisting: Client },
      ],
    ],
  ])('gives one stage, in two apps, when it is %s', async (_, providersOf) => {
    @Controller({ scope: Scope.REQUEST })
    class Rows {
      constructor(@Inject('DB') readonly client) {}

      @Get()
      find() {
        return this.client.query(1);
      }
    }
    const imports = [measuring({ token: 'DB', methods: ['query'] })];
    const metadata = { imports, providers: providersOf(clientClass()), controllers: [Rows] };
    for (const { get } of [await rig.serve(metadata), await rig.serve(metadata)]) {
      for (let request = 0; request < 3; request++) expect((await get('/')).body).toBe('row 1');
    }
    expect(counts()).toEqual({ 'Client.query': [6, 6] });
  });

  it.each([
    ['singleton first', ['one', 'many']],
    ['singleton last', ['many', 'one']],
  ])('counts a call once when its class is a singleton too, with the %s', async (_, tokens) => {
    const Client = clientClass();
    const providers = [
      { provide: 'one', useClass: Client },
      { provide: 'many', useClass: Client, scope: Scope.TRANSIENT },
    ];
    const imports = [measuring(...tokens.map((token) => ({ token, name: 'db' })))];
    const app = await rig.start({ imports, providers });
    app.get('one').send();
    (await app.resolve('many')).send();
    expect(counts()).toEqual({ 'db.send': [2, 2] });
  });
});

describe('a handler that Nest binds before any hook runs', () => {
  it.each([
    ['by name', (token) => [{ token, methods: ['handle'] }]],
    ["by 'all'", () => 'all'],
  ])('is measured in a gateway, %s', async (_, instrumentOf) => {
    @WebSocketGateway()
    class Chat {
      @SubscribeMessage('ping')
      handle() {
        return { event: 'pong', data: 1 };
      }
    }
    const imports = [SinkmeterModule.forRoot({ instrument: instrumentOf(Chat) })];
    const app = await rig.create({ imports, providers: [Chat] });
    await app.useWebSocketAdapter(new WsAdapter(app)).listen(0, '127.0.0.1');
    const socket = new WebSocket((await app.getUrl()).replace('http', 'ws'));
    await once(socket, 'open');
    for (let message = 0; message < 3; message++) {
      socket.send('{"event":"ping"}');
      expect(String(await once(socket, 'message'))).toContain('pong');
    }
    socket.close();
    expect(counts()).toEqual({ 'Chat.handle': [3, 3] });
  });

  it('is measured in a hybrid app before listen(), with what it calls', async () => {
    class Transport extends Server {
      listen = (ready: () => void) => ready();
      close() {}
      on() {}
      unwrap = () => undefined;
    }
    @Controller()
    class Messages {
      constructor(@Inject('DB') readonly client) {}

      @MessagePattern('find')
      find() {
        return this.client.query(1);
      }
    }
    const Client = clientClass();
    const imports = [measuring({ token: 'DB', methods: ['query'] }), SinkmeterModule.forRoot({ instrument: 'all' })];
    const providers = [{ provide: 'DB', useFactory: async () => new Client() }];
    const app = await rig.create({ imports, providers, controllers: [Messages] });
    const strategy = new Transport();
    app.connectMicroservice({ strategy });
    await app.startAllMicroservices();
    expect(await strategy.getHandlerByPattern('find')({})).toBe('row 1');
    expect(counts()).toEqual({ 'Messages.find': [1, 1], 'Client.query': [1, 1] });
  });
});

describe('start-up fails', () => {
  @Controller()
  class Routes {}

  @Injectable()
  class Mailer {
    send() {}
  }

  const providers = [
    Mailer,
    { provide: 'PORT', useValue: 8080 },
    { provide: 'FETCH', useValue: () => {} },
    { provide: 'FROZEN', useValue: Object.freeze({ send() {} }) },
    { provide: 'SESSION', useFactory: () => new Mailer(), scope: Scope.REQUEST },
  ];

  it.each([
    [{ token: 'KAFKA' }, 'KAFKA: no module has a provider with this token'],
    [{ token: Mailer, methods: ['sned'] }, 'Mailer: instrument on Mailer: methods names sned, which is not one of its'],
    [{ token: Routes }, 'Routes: it is a controller'],
    [{ token: 'PORT' }, 'PORT: its value must be an object, got 8080'],
    [{ token: 'FETCH' }, 'FETCH: it is a function. Name its members in methods'],
    [{ token: 'FROZEN' }, 'FROZEN: instrument on an object: send cannot be wrapped'],
    [{ token: 'SESSION' }, 'SESSION: it is a request-scoped or transient factory. Call instrument() on the value'],
  ])('with a clear error for %p, and leaves the registry its logger', async (provider, message) => {
    rig.configureLogger();
    await expect(rig.start({ imports: [measuring(provider)], providers, controllers: [Routes] })).rejects.toThrow(
      `SinkmeterModule cannot instrument ${message}`,
    );
    new ThroughputTracker().itemReceived();
    registry.flush();
    expect(rig.outside).toHaveLength(1);
  });
});
