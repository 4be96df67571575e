import { Controller, Get, Global, Injectable, Module } from '@nestjs/common';
import { LazyModuleLoader, NestFactory } from '@nestjs/core';
import { Latency, registry, Throughput } from 'sinkmeter';
import { getThroughputTrackerToken, SinkmeterModule } from 'sinkmeter/nest';
import { optionsOf } from '../../src/registry/tracker-registry';
import { deferred, settled } from '../support/rig';
import { moduleOf, useNestRig } from './nest-rig';

const rig = useNestRig();

class Queue {
  @Throughput()
  @Latency()
  send() {}
}

async function sendLater() {
  await settled();
  new Queue().send();
}

class SendsInEveryHook {
  onModuleDestroy = sendLater;
  beforeApplicationShutdown = sendLater;
  onApplicationShutdown = sendLater;
}

function sendingModule(global: boolean, imports = []) {
  @Module({ imports, providers: [SendsInEveryHook] })
  class Sending extends SendsInEveryHook {}
  if (global) Global()(Sending);
  return Sending;
}

const finalsOf = (count: number) => [
  ['Queue.send', 'throughput', count],
  ['Queue.send', 'latency', count],
];

describe('app.close()', () => {
  it.each([0, 1, 2, 3])("reports once, after all other modules' hooks, from place %i in imports", async (place) => {
    const imports = [sendingModule(true), sendingModule(false, [sendingModule(false)]), sendingModule(true)];
    imports.splice(place, 0, SinkmeterModule.forRoot());
    const app = await rig.start({ imports, providers: [SendsInEveryHook] });
    new Queue().send();
    await app.close();
    // Four modules with a provider each, and the root's provider, have three hooks each.
    expect(rig.finals()).toEqual(finalsOf(1 + 9 * 3));
    expect(rig.logger.lines).toHaveLength(2);
  });

  it('reports nothing more when it is called again', async () => {
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()] });
    new Queue().send();
    await app.close();
    await app.close();
    expect(rig.finals()).toEqual(finalsOf(1));
  });

  it('reports once, after the hooks of both, when it is called twice at once', async () => {
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()], providers: [SendsInEveryHook] });
    await Promise.all([app.close(), settled().then(() => app.close())]);
    expect(rig.finals()).toEqual(finalsOf(6));
  });

  it.each(['onModuleDestroy', 'beforeApplicationShutdown', 'onApplicationShutdown'])(
    'reports when it is called again after %s has thrown',
    async (hook) => {
      const useValue = { [hook]: jest.fn().mockRejectedValueOnce(new Error('busy')) };
      const app = await rig.start({ imports: [SinkmeterModule.forRoot()], providers: [{ provide: 'A', useValue }] });
      new Queue().send();
      await expect(app.close()).rejects.toThrow('busy');
      new Queue().send();
      await app.close();
      expect(rig.finals()).toEqual(finalsOf(2));
    },
  );

  it('waits after a signal until the logger has flushed, even one that then fails', async () => {
    const events: string[] = [];
    const logger = {
      info: () => events.push('line'),
      warn() {},
      flush: (done: (error: Error) => void) => setTimeout(() => done(new Error(String(events.push('flushed')))), 20),
    };
    const app = await rig.start({ imports: [SinkmeterModule.forRoot({ logger })] });
    new Queue().send();
    await app.close('SIGTERM');
    expect(events).toEqual(['line', 'line', 'flushed']);
  });

  it('reports for an app that was never started', async () => {
    const app = await rig.create({ imports: [SinkmeterModule.forRoot()] });
    new Queue().send();
    await app.close();
    expect(rig.finals()).toEqual(finalsOf(1));
  });

  it('counts a request that is under way when it is called', async () => {
    const [arrived, closing] = [deferred(), deferred()];
    @Controller()
    class Slow {
      @Get()
      @Throughput()
      async find() {
        arrived.resolve();
        await closing.promise;
        return 'found';
      }

      beforeApplicationShutdown() {
        setImmediate(closing.resolve);
      }
    }
    const { app, get } = await rig.serve({ imports: [SinkmeterModule.forRoot()], controllers: [Slow] });
    const response = get('/', { connection: 'close' });
    await arrived.promise;
    await app.close();
    expect(await response).toEqual({ status: 200, body: 'found' });
    expect(rig.finals()).toEqual([['Slow.find', 'throughput', 1]]);
  });

  it('does not wait for work that no hook awaits, and reports it as in flight', async () => {
    @Injectable()
    class Stuck {
      @Throughput()
      send() {
        return new Promise(() => {});
      }
    }
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()], providers: [Stuck] });
    void app.get(Stuck).send();
    await app.close();
    expect(rig.logger.lines).toEqual([expect.stringContaining('(1 in flight)')]);
  });

  it('ends the runs that two open apps share, and their counts add up', async () => {
    const first = await rig.start({ imports: [SinkmeterModule.forRoot()] });
    const second = await rig.start({ imports: [moduleOf({ imports: [SinkmeterModule.forRoot()] })] });
    new Queue().send();
    await first.close();
    new Queue().send();
    new Queue().send();
    await second.close();
    expect(rig.finals()).toEqual([...finalsOf(1), ...finalsOf(2)]);
    expect([rig.logger.lines.length, registry.get('Queue.send').throughput.processed]).toEqual([4, 3]);
  });
});

describe('a failed start', () => {
  const fail = () => {
    throw new Error('broken');
  };
  class FailsToConstruct {
    field = fail();
  }

  it.each([
    ['a constructor', { providers: [FailsToConstruct] }],
    ["a controller's constructor", { controllers: [FailsToConstruct] }],
    ['a factory', { providers: [{ provide: 'A', useFactory: () => settled().then(fail) }] }],
    ['onModuleInit', { providers: [{ provide: 'A', useValue: { onModuleInit: fail } }] }],
    ['onApplicationBootstrap', { providers: [{ provide: 'A', useValue: { onApplicationBootstrap: fail } }] }],
  ])("in %s gives the registry the program's options back", async (_, metadata) => {
    rig.configureLogger();
    const root = moduleOf({ imports: [SinkmeterModule.forRoot({ logger: false })], ...metadata });
    const starting = NestFactory.createApplicationContext(root, { logger: false, abortOnError: false });
    await expect(starting).rejects.toThrow('broken');
    await settled();
    new Queue().send();
    registry.flush();
    expect(rig.outside).toHaveLength(2);
  });

  it("can be tried again, with the app's options", async () => {
    const useValue = { onModuleInit: jest.fn().mockImplementationOnce(fail) };
    const app = await rig.create({ imports: [SinkmeterModule.forRoot()], providers: [{ provide: 'A', useValue }] });
    await expect(app.init()).rejects.toThrow('broken');
    await app.init();
    new Queue().send();
    await app.close();
    expect(rig.logger.lines).toHaveLength(2);
  });
});

describe('a lazily loaded module', () => {
  it('has its trackers closed with an app that has no forRoot, and leaves no logger behind', async () => {
    const app = await rig.start({});
    const lazy = moduleOf({ imports: [SinkmeterModule.forFeature([{ name: 'rows' }])] });
    const loaded = await app.get(LazyModuleLoader).load(() => lazy);
    const tracker = loaded.get(getThroughputTrackerToken('rows'), { strict: false });
    tracker.itemReceived();
    tracker.itemProcessed();
    await app.close();
    expect([rig.finals(), optionsOf().logger]).toEqual([[['rows', 'throughput', 1]], undefined]);
  });

  it('leaves the app its options when it fails to load', async () => {
    const app = await rig.start({ imports: [SinkmeterModule.forRoot({ logger: false })] });
    const lazy = moduleOf({ providers: [{ provide: 'A', useFactory: () => Promise.reject(new Error('broken')) }] });
    await expect(app.get(LazyModuleLoader).load(() => lazy)).rejects.toThrow('broken');
    expect(optionsOf().logger).toBe(false);
  });
});
