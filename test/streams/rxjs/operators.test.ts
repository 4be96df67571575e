import * as rx from 'rxjs';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/rxjs';
import { fakeTimeRig, finals } from '../engines';

let rig, registry;
beforeEach(() => ({ registry } = rig = fakeTimeRig()));
afterEach(() => jest.useRealTimers());

const counts = () => finals(rig.reports).map((report) => report.run.count);
const after = (ms) => (n) => rx.timer(ms).pipe(rx.map(() => n));

describe.each([
  ['throughputMonitor', (options?) => throughputMonitor({ registry, ...options })],
  ['latencyMonitor', (options?) => latencyMonitor(rx.map(rx.identity), { registry, ...options })],
])('%s', (_, make) => {
  test('take stops a synchronous source', () => {
    let made = 0;
    const source = new rx.Observable((subscriber) => {
      while (!subscriber.closed && made < 100) subscriber.next(made++);
    });
    const monitor = make();
    source.pipe(monitor, rx.take(3)).subscribe();
    expect([made, counts(), monitor.state]).toEqual([3, [3], 'finished']);
  });

  test('each attempt of a retry has its final report, and the sink is closed after the last', async () => {
    const events = [];
    const reportTo = { send: (report) => void events.push(report.run.count), close: () => void events.push('closed') };
    const monitor = make({ reportTo });
    const source = rx.concat(
      rx.of(1, 2),
      rx.throwError(() => 'broken'),
    );
    await expect(rx.lastValueFrom(source.pipe(monitor, rx.retry(2)))).rejects.toBe('broken');
    expect([events, monitor.state]).toEqual([[2, 2, 2, 'closed'], 'failed']);
    expect(registry.snapshot().stages).toEqual([]);
  });

  test('the rounds of a repeat add up in a named stage', () => {
    rx.of(1, 2)
      .pipe(make({ name: 'r' }), rx.repeat(3))
      .subscribe();
    expect([counts(), rig.items('r')?.processed ?? rig.latency('r').count]).toEqual([[2, 2, 2], 6]);
  });

  test('a share after it counts each value once', () => {
    const source = new rx.Subject();
    const shared = source.pipe(make(), rx.share());
    const subscriptions = [shared.subscribe(), shared.subscribe()];
    source.next(1);
    for (const subscription of subscriptions) subscription.unsubscribe();
    expect([counts(), source.observed]).toEqual([[1], false]);
  });

  test('it runs while any subscription does', () => {
    const source = new rx.Subject();
    const monitor = make();
    const [first, second] = [source.pipe(monitor).subscribe(), source.pipe(monitor).subscribe()];
    source.next(1);
    first.unsubscribe();
    expect([monitor.state, registry.snapshot().stages.length]).toEqual(['running', 1]);
    source.next(2);
    second.unsubscribe();
    expect([monitor.state, counts(), registry.snapshot().stages]).toEqual(['finished', [2, 1], []]);
  });
});

test.each([
  ['at once', rx.identity],
  ['later', rx.subscribeOn(rx.asyncScheduler, 70)],
])('subscriptions that overlap are paired apart, when the flow subscribes %s', (_, subscribing) => {
  const flow = rx.pipe(
    subscribing,
    rx.mergeMap((ms) => after(ms)(ms)),
  );
  const delays = [300, 100];
  const timed = rx.defer(() => rx.of(delays.shift())).pipe(latencyMonitor(flow, { name: 's', registry }));
  timed.subscribe();
  jest.advanceTimersByTime(50);
  timed.subscribe();
  jest.runAllTimers();
  expect([rig.latency('s'), rig.warnings]).toMatchObject([{ count: 2, minMs: 100, maxMs: 300 }, []]);
});

test('a share inside the flow still shares, and the monitor says what it times', () => {
  const source = new rx.Subject();
  const work = jest.fn();
  const timed = source.pipe(latencyMonitor(rx.pipe(rx.tap(work), rx.share()), { name: 's', registry }));
  timed.subscribe();
  timed.subscribe();
  source.next(1);
  source.complete();
  expect([work.mock.calls.length, rig.latency('s').count]).toEqual([1, 1]);
  expect(rig.warnings).toEqual([expect.stringContaining('The flow is shared')]);
});

test("an operator's own queue counts unless its concurrency is given", () => {
  const flow = rx.mergeMap(after(200), 2);
  rx.range(0, 6)
    .pipe(latencyMonitor(flow, { name: 'with queue', registry }))
    .subscribe();
  rx.range(0, 6)
    .pipe(latencyMonitor(flow, { name: 'work', registry, concurrency: 2 }))
    .subscribe();
  jest.runAllTimers();
  expect([rig.latency('with queue').meanMs, rig.latency('work').meanMs]).toEqual([400, 200]);
});
