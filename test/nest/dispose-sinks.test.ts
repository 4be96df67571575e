import { Controller, Get, Inject, Injectable, type ModuleMetadata, Scope } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import { instrument, InstrumentedSink, Throughput, ThroughputSink } from 'sinkmeter';
import { SinkmeterModule } from 'sinkmeter/nest';
import { deferred, settled } from '../support/rig';
import { moduleOf, useNestRig } from './nest-rig';

const rig = useNestRig();

let events: string[];
beforeEach(() => (events = []));

const disposing = (options = {}) => SinkmeterModule.forRoot({ disposeSinks: true, ...options });

async function startAndClose(metadata: ModuleMetadata) {
  await (await rig.start(metadata)).close();
}

@Injectable()
class Database {
  rows: number[] = [];

  onApplicationShutdown() {
    events.push(`database shut down with ${this.rows.length} rows`);
  }
}

@Injectable()
class Writer extends InstrumentedSink {
  #rows: number[] = [];

  constructor(readonly database: Database) {
    super();
  }

  add(row: number) {
    this.#rows.push(row);
  }

  @Throughput({ count: (rows: number[]) => rows.length })
  async write(rows: number[]) {
    await settled();
    this.database.rows.push(...rows);
  }

  override async close() {
    await this.write(this.#rows.splice(0));
    events.push('writer closed');
  }
}

describe('with disposeSinks', () => {
  it('a sink writes what the last request added, before what it depends on shuts down', async () => {
    const [arrived, closing] = [deferred(), deferred()];
    @Controller()
    class Slow {
      constructor(readonly writer: Writer) {}

      @Get()
      async add() {
        arrived.resolve();
        await closing.promise;
        this.writer.add(1);
      }

      beforeApplicationShutdown() {
        setImmediate(closing.resolve);
      }
    }
    const imports = [disposing(), moduleOf({ providers: [Database], exports: [Database] })];
    const { app, get } = await rig.serve({ imports, providers: [Writer], controllers: [Slow] });
    const response = get('/', { connection: 'close' });
    await arrived.promise;
    await app.close();
    expect((await response).status).toBe(200);
    expect(events).toEqual(['writer closed', 'database shut down with 1 rows']);
    expect([rig.finals(), rig.logger.warnings]).toEqual([[['Writer.write', 'throughput', 1]], []]);
  });

  it.each([0, 1])('a sink is disposed of before one that it reaches through others (order %i)', async (reversed) => {
    class Relay {
      @Inject('ALIAS') writer: Writer;
    }
    class Front extends InstrumentedSink {
      constructor(readonly relay: Relay) {
        super();
      }

      override async close() {
        await settled();
        this.relay.writer.add(1);
      }
    }
    const providers = [
      { provide: 'FRONT', inject: [Relay], useFactory: (relay: Relay) => new Front(relay) },
      ...[Relay, { provide: 'ALIAS', useExisting: Writer }, Writer, Database],
    ];
    await startAndClose({ imports: [disposing()], providers: reversed ? providers.reverse() : providers });
    expect(events).toEqual(['writer closed', 'database shut down with 1 rows']);
  });

  it.each([true, false])('every kind of sink is closed once, and nothing else (measuring: %s)', async (enabled) => {
    const closing = (name: string) => ({ send() {}, close: () => void events.push(name) });
    @Throughput()
    class Decorated {
      send() {}
      close() {
        events.push('class decorator');
      }
    }
    class OwnDisposal {
      @Throughput()
      send() {}
      [Symbol.dispose]() {
        events.push('own dispose method');
      }
    }
    const values = {
      decorated: new Decorated(),
      own: new OwnDisposal(),
      instrumented: instrument(closing('instrument()')),
      forwarding: new ThroughputSink(closing('forwarding')),
      listed: closing('listed'),
      unmeasured: { [Symbol.dispose]: () => events.push('unmeasured') },
      nothing: null,
    };
    const providers = Object.entries(values).map(([provide, useValue]) => ({ provide, useValue }));
    await startAndClose({ imports: [disposing({ enabled, instrument: ['all', { token: 'listed' }] })], providers });
    expect(events.sort()).toEqual(['class decorator', 'forwarding', 'instrument()', 'own dispose method']);
    expect(rig.logger.warnings).toEqual([]);
  });

  it('each instance of a transient sink is closed, and no stand-in for a request-scoped one', async () => {
    const sink = (provide: string, scope: Scope) => ({ provide, scope, useClass: Writer });
    class User {
      @Inject('TRANSIENT') writer: Writer;
    }
    const users = ['A', 'B'].map((provide) => ({ provide, useClass: User }));
    const providers = [Database, sink('TRANSIENT', Scope.TRANSIENT), sink('SCOPED', Scope.REQUEST), ...users];
    const error = jest.spyOn(rig.logger, 'error');
    await startAndClose({ imports: [disposing()], providers });
    expect(events).toEqual(['writer closed', 'writer closed', 'database shut down with 0 rows']);
    expect([error.mock.calls, rig.logger.warnings]).toEqual([[], []]);
  });

  it('the sink of a lazily loaded module is closed', async () => {
    const app = await rig.start({ imports: [disposing()] });
    await app.get(LazyModuleLoader).load(() => moduleOf({ providers: [Writer, Database] }));
    await app.close();
    expect(events).toContain('writer closed');
  });

  it('a sink that an earlier hook has closed is not closed again', async () => {
    class ClosesItself extends Writer {
      onModuleDestroy() {
        return this.close();
      }
    }
    await startAndClose({ imports: [disposing()], providers: [ClosesItself, Database] });
    expect(events).toEqual(['writer closed', 'database shut down with 0 rows']);
  });

  it('two shutdowns at once both wait for the one disposal', async () => {
    const app = await rig.start({ imports: [disposing()], providers: [Writer, Database] });
    app.get(Writer).add(1);
    await Promise.all([app.close(), app.close()]);
    expect(events).toEqual(['writer closed', 'database shut down with 1 rows', 'database shut down with 1 rows']);
  });

  it('a sink that fails to close is logged as an error, and the shutdown goes on', async () => {
    class Broken extends InstrumentedSink {
      override close() {
        return Promise.reject(new Error('disk full'));
      }
    }
    const error = jest.spyOn(rig.logger, 'error');
    await startAndClose({ imports: [disposing({ logger: false })], providers: [Writer, Database, Broken] });
    expect(error.mock.calls).toEqual([
      ['Disposing of Broken failed', expect.stringContaining('disk full'), 'Sinkmeter'],
    ]);
    expect(events).toEqual(['writer closed', 'database shut down with 0 rows']);
  });
});

describe('without disposeSinks', () => {
  it.each([
    ['by default', () => [SinkmeterModule.forRoot()]],
    ['when a later forRoot turns it off', () => [disposing(), disposing({ disposeSinks: false })]],
  ])('a warning names each sink that nobody closed, %s', async (_, imports) => {
    const providers = [Database, Writer, { provide: 'AUDIT', useClass: Writer }];
    await startAndClose({ imports: imports(), providers });
    expect(events).toEqual(['database shut down with 0 rows']);
    expect(rig.logger.warnings).toEqual([
      expect.stringMatching(/Writer is a sink that nobody closed.* disposeSinks: true/),
      expect.stringContaining('AUDIT is a sink that nobody closed'),
    ]);
  });

  it('a signal, which leaves no exit event, also brings the warning of items that were never written', async () => {
    class Batcher extends InstrumentedSink {
      @Throughput({ itemsName: 'orders', finishedBy: 'write' })
      add() {}

      @Throughput()
      write() {}
    }
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()], providers: [Batcher] });
    for (let order = 0; order < 3; order++) app.get(Batcher).add();
    await app.close('SIGTERM');
    expect(rig.logger.warnings).toEqual([
      expect.stringContaining('Batcher is a sink that nobody closed'),
      '[Batcher.add] 3 orders were accepted but never written',
    ]);
  });

  it('there is no warning of a sink that the last hook closes, or of one with nothing to close', async () => {
    class ClosesItself extends Writer {
      onApplicationShutdown() {
        return this.close();
      }
    }
    @Throughput()
    class Stateless {
      send() {}
    }
    await startAndClose({ imports: [SinkmeterModule.forRoot()], providers: [ClosesItself, Database, Stateless] });
    expect(rig.logger.warnings).toEqual([]);
  });
});

it('a disposeSinks that is no boolean is refused', () => {
  expect(() => disposing({ disposeSinks: 'yes' })).toThrow('disposeSinks must be true or false, got "yes"');
});
