import { map, of, Subject } from 'rxjs';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/rxjs';
import { monitorIterable } from 'sinkmeter/streams';
import { tableOf } from '../../src/registry/tracker-registry';
import { fakeTimeRig } from './engines';

let rig, registry;
beforeEach(() => ({ registry } = rig = fakeTimeRig()));
afterEach(() => jest.useRealTimers());

function open(options) {
  const source = new Subject();
  const heard = [];
  const onReport = (report) => heard.push(`${report.reason} ${report.run.count}`);
  source.pipe(throughputMonitor({ registry, onReport, ...options })).subscribe();
  return { source, heard };
}

test('monitors that share a name add up, and each hears the final report of its own ending', () => {
  const [a, b] = [open({ name: 'link', reportIntervalMs: 100 }), open({ name: 'link', reportIntervalMs: 100 })];
  a.source.next(1);
  b.source.next(1);
  jest.advanceTimersByTime(100);
  a.source.complete();
  jest.advanceTimersByTime(100);
  b.source.next(1);
  b.source.complete();
  expect(a.heard).toEqual(['interval 2', 'final 2']);
  expect(b.heard).toEqual(['interval 2', 'interval 0', 'final 1']);
  expect([rig.items('link').processed, jest.getTimerCount()]).toEqual([3, 0]);
});

test('a listener that two monitors of one stage share hears each report once', () => {
  const onReport = jest.fn();
  const [a] = [1, 2].map(() => open({ name: 'link', reportBatchSize: 1, onReport }));
  a.source.next(1);
  expect(onReport).toHaveBeenCalledTimes(1);
});

test('a throughput and a latency monitor can share a name', () => {
  const heard = [];
  const options = (kind) => ({ name: 's', registry, onReport: (report) => heard.push([kind, report.kind]) });
  of(1, 2)
    .pipe(latencyMonitor(map(String), options('latency')), throughputMonitor(options('throughput')))
    .subscribe();
  expect(heard).toEqual([
    ['latency', 'latency'],
    ['throughput', 'throughput'],
  ]);
  expect(registry.get('s')).toMatchObject({ throughput: { processed: 2 }, latency: { count: 2 } });
});

test('a flush reports the run so far, and the ending reports the rest', () => {
  const { source, heard } = open({});
  source.next(1);
  registry.flush();
  source.complete();
  expect([heard, registry.snapshot().stages]).toEqual([['final 1', 'final 0'], []]);
});

test('a monitor goes on after a reset', () => {
  const { source, heard } = open({});
  source.next(1);
  registry.reset();
  source.next(2);
  source.complete();
  expect([heard, registry.snapshot().stages]).toEqual([['final 1'], []]);
});

test('count and attributes see each element', () => {
  const { source } = open({ name: 's', count: (batch) => batch.length, attributes: ([tenant]) => ({ tenant }) });
  for (const batch of [['a', 'a'], ['b'], ['a']]) source.next(batch);
  const series = tableOf(registry)
    .get('s')
    .readSeries()
    .filter(({ processed }) => processed > 0);
  expect(series.map(({ attributes, processed }) => [attributes.tenant, processed])).toEqual([
    ['a', 3],
    ['b', 1],
  ]);
});

test.each(['count', 'attributes', 'onReport'])('a fault in %s is warned of once, and the data flows on', (option) => {
  const seen = [];
  const broken = () => {
    throw new Error('broken');
  };
  of(1, 2)
    .pipe(throughputMonitor({ registry, reportBatchSize: 1, [option]: broken }))
    .subscribe((n) => seen.push(n));
  expect([seen, rig.warnings]).toEqual([[1, 2], [expect.stringContaining(`${option} failed`)]]);
});

test('a listener may end the stream that it hears of', () => {
  const source = new Subject();
  const onReport = () => subscription.unsubscribe();
  const subscription = source.pipe(throughputMonitor({ registry, reportBatchSize: 1, onReport })).subscribe();
  source.next(1);
  expect(rig.reports.map(({ reason }) => reason).sort()).toEqual(['batch', 'final']);
  expect(registry.snapshot().stages).toEqual([]);
});

test('a link stalls when downstream keeps an element and asks for no other', async () => {
  const iterator = monitorIterable([1, 2], { registry, stallAfterMs: 1000 })[Symbol.asyncIterator]();
  await iterator.next();
  jest.advanceTimersByTime(1500);
  await iterator.next();
  await iterator.return();
  expect(rig.warnings).toEqual([expect.stringContaining('Stalled'), expect.stringContaining('Recovered')]);
  expect(jest.getTimerCount()).toBe(0);
});
