import { Injectable } from '@nestjs/common';
import { Latency, registry, Throughput, TrackerRegistry } from 'sinkmeter';
import { SinkmeterModule } from 'sinkmeter/nest';
import { optionsOf } from '../../src/registry/tracker-registry';
import { deferred } from '../support/rig';
import { createSdk } from '../support/sdk';
import { createNestLogger, moduleOf, useNestRig } from './nest-rig';

const rig = useNestRig();

@Injectable()
class Orders {
  @Throughput()
  send(ms = 4) {
    rig.clock.ms += ms;
  }

  @Latency({ slowMs: 10 })
  load(ms: number) {
    rig.clock.ms += ms;
  }
}

const ONE_ORDER = '[Orders.send] Processed 1 items in 4 milliseconds at 0.250 items/milliseconds';

function ownLogger() {
  const lines: string[] = [];
  return { lines, info: (line: string) => lines.push(line), warn: (line: string) => lines.push(line) };
}

function sendAndReport() {
  new Orders().send();
  registry.flush();
}

describe('forRoot', () => {
  it("sends reports and warnings through Nest's logger", async () => {
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()], providers: [Orders] });
    app.get(Orders).load(20);
    expect(rig.logger.warnings).toEqual(['[Orders.load] Slow call: 20 ms, over the limit of 10 ms']);
    app.get(Orders).send();
    await app.close();
    expect(rig.logger.lines).toEqual([expect.stringContaining('[Orders.load] Latency of 1 call'), ONE_ORDER]);
  });

  it('keeps a logger that was configured before it', async () => {
    rig.configureLogger();
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()] });
    new Orders().send();
    await app.close();
    expect([rig.logger.lines, rig.outside]).toEqual([[], [ONE_ORDER]]);
  });

  it('keeps the silence that was configured before it', async () => {
    registry.configure({ logger: false });
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()] });
    new Orders().send();
    await app.close();
    expect([rig.logger.lines, rig.finals()]).toEqual([[], [['Orders.send', 'throughput', 1]]]);
  });

  it('follows app.useLogger()', async () => {
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()] });
    const later = createNestLogger();
    app.useLogger(later);
    sendAndReport();
    expect([rig.logger.lines, later.lines]).toEqual([[], [ONE_ORDER]]);
  });

  it("uses a logger that it is given in place of Nest's", async () => {
    const logger = ownLogger();
    const app = await rig.start({ imports: [SinkmeterModule.forRoot({ logger })] });
    new Orders().send();
    await app.close();
    expect([rig.logger.lines, logger.lines]).toEqual([[], [ONE_ORDER]]);
  });

  it('logs nothing with logger: false, and still reports to listeners', async () => {
    rig.configureLogger();
    const app = await rig.start({ imports: [SinkmeterModule.forRoot({ logger: false })] });
    new Orders().send();
    await app.close();
    expect([rig.logger.lines, rig.outside, rig.finals()]).toEqual([[], [], [['Orders.send', 'throughput', 1]]]);
  });

  it('configures the default registry, whose metrics can still be collected after the app has closed', async () => {
    const sdk = createSdk();
    const options = { metrics: 'all', meterProvider: sdk.provider, clock: () => rig.clock.ms * 10 } as const;
    const app = await rig.start({ imports: [SinkmeterModule.forRoot(options)] });
    new Orders().send();
    await app.close();
    expect(registry.get('Orders.send').throughput.elapsedMs).toBe(40);
    expect((await sdk.collect())['items.processed']).toEqual([
      { attributes: { 'items.type': 'Orders.send' }, value: 1 },
    ]);
  });

  it.each([
    ['forRoot()', () => SinkmeterModule.forRoot()],
    ['forFeature() alone', () => SinkmeterModule.forFeature([])],
    ['the bare module', () => SinkmeterModule],
  ])('makes TrackerRegistry injectable in any module, and reports, with %s', async (_, imported) => {
    @Injectable()
    class Status {
      constructor(readonly injected: TrackerRegistry) {}
    }
    const app = await rig.start({ imports: [moduleOf({ providers: [Status] }), imported()] });
    expect(app.get(Status).injected).toBe(registry);
    new Orders().send();
    await app.close();
    expect(rig.logger.lines).toEqual([ONE_ORDER]);
  });

  it('doubles nothing when it is imported twice, and keeps the options of both', async () => {
    const logger = ownLogger();
    const first = SinkmeterModule.forRoot({ logger });
    const app = await rig.start({ imports: [first, moduleOf({ imports: [first, SinkmeterModule.forRoot()] })] });
    new Orders().send();
    await app.close();
    expect([logger.lines, rig.logger.lines, rig.reports.length]).toEqual([[ONE_ORDER], [], 1]);
  });

  it('lets the later call win, even if the earlier one is ready last', async () => {
    const [earlier, later] = [ownLogger(), ownLogger()];
    const useFactory = () => new Promise((resolve) => setImmediate(resolve, { logger: earlier }));
    const imports = [SinkmeterModule.forRootAsync({ useFactory }), SinkmeterModule.forRoot({ logger: later })];
    await rig.start({ imports });
    sendAndReport();
    expect([earlier.lines, later.lines]).toEqual([[], [ONE_ORDER]]);
  });
});

describe('forRootAsync', () => {
  const logger = ownLogger();

  @Injectable()
  class Settings {
    async createSinkmeterOptions() {
      return { logger };
    }
  }
  const imports = [moduleOf({ providers: [Settings], exports: [Settings] })];

  it.each([
    ['useFactory', { imports, inject: [Settings], useFactory: (given: Settings) => given.createSinkmeterOptions() }],
    ['useClass', { useClass: Settings }],
    ['useExisting', { imports, useExisting: Settings }],
  ])('takes its options from %s', async (_, options) => {
    const app = await rig.start({ imports: [SinkmeterModule.forRootAsync(options)] });
    new Orders().send();
    await app.close();
    expect(logger.lines.splice(0)).toEqual([ONE_ORDER]);
  });

  it('can inject TrackerRegistry into its factory', async () => {
    const useFactory = jest.fn(() => ({}));
    await rig.start({ imports: [SinkmeterModule.forRootAsync({ inject: [TrackerRegistry], useFactory })] });
    expect(useFactory.mock.calls).toEqual([[registry]]);
  });

  it('fails at start-up on wrong options, and leaves the registry as it was', async () => {
    rig.configureLogger();
    const wrong = SinkmeterModule.forRootAsync({ useFactory: () => ({ metrics: 'some' }) });
    await expect(rig.start({ imports: [wrong] })).rejects.toThrow(
      'SinkmeterModule.forRootAsync: metrics must be "all" or "labelled", got "some"',
    );
    sendAndReport();
    expect(rig.outside).toEqual([ONE_ORDER]);
  });

  it('says so when a class cannot make the options', async () => {
    await expect(rig.start({ imports: [SinkmeterModule.forRootAsync({ useClass: Orders })] })).rejects.toThrow(
      'an instance of useClass must be an object with createSinkmeterOptions(), got an object',
    );
  });
});

describe("the default registry's options", () => {
  it('come back when the app closes', async () => {
    rig.configureLogger();
    const sdk = createSdk();
    registry.configure({ meterProvider: sdk.provider });
    const options = { logger: false, clock: () => 0, maxStages: 1, metrics: 'all' } as const;
    await (await rig.start({ imports: [SinkmeterModule.forRoot(options)] })).close();
    sendAndReport();
    new Orders().load(1);
    expect(rig.outside).toEqual([ONE_ORDER]);
    expect(registry.snapshot().stages.map(({ name }) => name)).toEqual(['Orders.send', 'Orders.load']);
    expect(await sdk.values('items.processed')).toEqual([]);
  });

  it("include defaults, and the program's own come back", async () => {
    registry.configure({ defaults: { slowMs: 50 } });
    const app = await rig.start({ imports: [SinkmeterModule.forRoot({ defaults: { timeUnit: 'seconds' } })] });
    sendAndReport();
    await app.close();
    expect(rig.logger.lines).toEqual([expect.stringContaining('250.000 items/seconds')]);
    expect(optionsOf().defaults).toEqual({ slowMs: 50 });
  });

  it('include enabled, which is off only until the app closes', async () => {
    const root = SinkmeterModule.forRoot({ enabled: false, instrument: 'all' });
    const app = await rig.start({ imports: [root], providers: [Orders] });
    app.get(Orders).send();
    await app.close();
    expect(rig.reports).toEqual([]);
    new Orders().send();
    expect(registry.get('Orders.send').throughput.processed).toBe(1);
  });

  it('stay as the program set them while the app ran', async () => {
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()] });
    const logger = ownLogger();
    registry.configure({ logger });
    await app.close();
    sendAndReport();
    expect([logger.lines, rig.outside]).toEqual([[ONE_ORDER], []]);
  });

  it('do not pass from one app to the next, which reports its own run', async () => {
    for (const options of [{ logger: false } as const, {}]) {
      const app = await rig.start({ imports: [SinkmeterModule.forRoot(options)] });
      new Orders().send();
      await app.close();
    }
    expect(rig.logger.lines).toEqual([ONE_ORDER]);
    expect(registry.get('Orders.send').throughput.processed).toBe(2);
  });

  it.each([
    ['older', 0, 1],
    ['newer', 1, 0],
  ])('are those of the app that is left when the %s of two closes', async (_, closing, left) => {
    rig.configureLogger();
    const loggers = [ownLogger(), ownLogger()];
    const apps = [];
    for (const logger of loggers) apps.push(await rig.start({ imports: [SinkmeterModule.forRoot({ logger })] }));
    await apps[closing].close();
    new Orders().send();
    await apps[left].close();
    sendAndReport();
    expect([loggers[closing].lines, loggers[left].lines, rig.outside]).toEqual([[], [ONE_ORDER], [ONE_ORDER]]);
  });

  it("keep an app's metrics on while a second app comes and goes", async () => {
    const sdk = createSdk();
    await rig.start({ imports: [SinkmeterModule.forRoot({ metrics: 'all', meterProvider: sdk.provider })] });
    const second = await rig.start({ imports: [SinkmeterModule.forRoot()] });
    new Orders().send();
    await second.close();
    new Orders().send();
    expect(await sdk.values('items.processed')).toEqual([2]);
  });

  it('are not taken by a factory that ends after another has failed', async () => {
    rig.configureLogger();
    const slow = deferred<object>();
    const imports = [
      SinkmeterModule.forRootAsync({ useFactory: () => slow.promise }),
      SinkmeterModule.forRootAsync({ useFactory: () => Promise.reject(new Error('no settings')) }),
    ];
    await expect(rig.start({ imports })).rejects.toThrow('no settings');
    slow.resolve({ logger: false });
    await new Promise(setImmediate);
    sendAndReport();
    expect(rig.outside).toEqual([ONE_ORDER]);
  });
});
