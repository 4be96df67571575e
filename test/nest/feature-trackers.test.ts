import { Injectable } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import { Latency, LatencyTracker, registry, ThroughputTracker } from 'sinkmeter';
import {
  getLatencyTrackerToken,
  getThroughputTrackerToken,
  InjectLatencyTracker,
  InjectThroughputTracker,
  SinkmeterModule,
} from 'sinkmeter/nest';
import { createRig } from '../support/rig';
import { createSdk } from '../support/sdk';
import { moduleOf, useNestRig } from './nest-rig';

const rig = useNestRig();

/** A module that declares the tracker `rows`, and its provider that uses it. */
function feature(options = {}) {
  @Injectable()
  class Importer {
    @InjectLatencyTracker('rows') readonly times: LatencyTracker;

    constructor(@InjectThroughputTracker('rows') readonly items: ThroughputTracker) {}

    save(rows: number) {
      this.items.itemsReceived(rows);
      rig.clock.ms += 2000;
      this.items.itemsProcessed(rows);
    }
  }
  const imports = [SinkmeterModule.forFeature([{ name: 'rows', ...options }])];
  return { Importer, module: moduleOf({ imports, providers: [Importer] }) };
}

it('injects both kinds of tracker, each with the options that apply to it', async () => {
  const { Importer, module } = feature({ itemsName: 'rows', timeUnit: 'seconds', slowMs: 5 });
  const app = await rig.start({ imports: [SinkmeterModule.forRoot(), module] });
  const importer = app.get(Importer);
  expect([importer.items instanceof ThroughputTracker, importer.times instanceof LatencyTracker]).toEqual([true, true]);
  importer.save(10);
  {
    using _timer = importer.times.startTimer();
    rig.clock.ms += 8;
  }
  await app.close();
  expect(rig.logger.warnings).toEqual(['[rows] Slow call: 8 ms, over the limit of 5 ms']);
  expect(rig.logger.lines).toEqual([
    '[rows] Processed 10 rows in 2 seconds at 5.000 rows/seconds',
    expect.stringContaining('[rows] Latency of 1 call: mean 8 ms'),
  ]);
});

it('shows no figures and exports no zeros for a kind that is not used', async () => {
  const sdk = createSdk();
  const trackers = SinkmeterModule.forFeature([{ name: 'query', metricsLabel: 'query' }, { name: 'unused' }]);
  const app = await rig.start({ imports: [SinkmeterModule.forRoot({ meterProvider: sdk.provider }), trackers] });
  app.get(getLatencyTrackerToken('query')).record(3);
  await app.close();
  expect(registry.snapshot().stages.map((stage) => [stage.name, 'throughput' in stage])).toEqual([['query', false]]);
  expect(Object.keys(await sdk.collect())).toEqual(['items.duration']);
});

it('leaves the options of a decorator alone when the tracker of its name measures the other kind', async () => {
  const batches = jest.fn();
  class Store {
    @Latency({ name: 'rows', reportBatchSize: 1, onReport: batches })
    load() {}
  }
  const { Importer, module } = feature();
  const app = await rig.start({ imports: [module] });
  app.get(Importer).save(1);
  new Store().load();
  expect(batches).toHaveBeenCalledTimes(1);
});

describe('a name in several forFeature calls', () => {
  it.each([
    [0, 1],
    [1, 0],
  ])('is one stage with the options of all, where the later call wins (used in order %i, %i)', async (...order) => {
    const features = [feature({ action: 'Saved', itemsName: 'lines' }), feature({ itemsName: 'rows' }), feature()];
    const app = await rig.start({ imports: features.map(({ module }) => module) });
    for (const index of [...order, 2]) app.get(features[index].Importer).save(4000);
    await app.close();
    expect(rig.logger.lines).toEqual(['[rows] Saved 12,000 rows in 6,000 milliseconds at 2.000 rows/milliseconds']);
    expect(rig.finals()).toEqual([['rows', 'throughput', 12_000]]);
  });

  it("keeps each call's attributes", async () => {
    const sdk = createSdk();
    const features = [feature({ metricsLabel: 'rows' }), feature({ attributes: { table: 'users' } })];
    const root = SinkmeterModule.forRoot({ meterProvider: sdk.provider });
    const app = await rig.start({ imports: [root, ...features.map(({ module }) => module)] });
    features.forEach(({ Importer }, index) => app.get(Importer).save(index + 1));
    expect((await sdk.collect())['items.processed']).toEqual([
      { attributes: { 'items.type': 'rows' }, value: 1 },
      { attributes: { 'items.type': 'rows', table: 'users' }, value: 2 },
    ]);
  });

  it('shares nothing between registries, and reports in each at the close', async () => {
    const other = createRig();
    const features = [feature(), feature({ registry: other.registry, action: 'Copied' })];
    const app = await rig.start({ imports: features.map(({ module }) => module) });
    for (const { Importer } of features) app.get(Importer).save(1);
    await app.close();
    expect(rig.logger.lines).toEqual([expect.stringContaining('Processed 1 items')]);
    expect(other.lines).toEqual([expect.stringContaining('Copied 1 items')]);
  });
});

it('works in a module that is loaded lazily', async () => {
  const app = await rig.start({ imports: [SinkmeterModule.forRoot()] });
  const { Importer, module } = feature();
  (await app.get(LazyModuleLoader).load(() => module)).get(Importer).save(3);
  await app.close();
  expect([rig.finals(), rig.logger.lines.length]).toEqual([[['rows', 'throughput', 3]], 1]);
});

it('gives a second app a tracker of its own, which can be started again', async () => {
  const { module } = feature();
  for (let apps = 0; apps < 2; apps++) {
    const app = await rig.start({ imports: [module] });
    app.get(getThroughputTrackerToken('rows')).start();
    await app.close();
  }
  expect(rig.finals()).toHaveLength(2);
});

it('fails at start-up, naming the tracker, when it is not declared', async () => {
  await expect(rig.start({ imports: [SinkmeterModule.forRoot()], providers: [feature().Importer] })).rejects.toThrow(
    'sinkmeter:ThroughputTracker:rows',
  );
});
