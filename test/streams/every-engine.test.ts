import * as rxjs from 'sinkmeter/rxjs';
import * as node from 'sinkmeter/streams';
import * as web from 'sinkmeter/web';
import { ENGINES, fakeTimeRig, finals, generatorStep, paced, range, runOut, sleep } from './engines';

const CASES = [
  { engine: 'Node streams', ...node, ...ENGINES.node },
  { engine: 'generators in a Node pipeline', ...node, ...ENGINES.node, step: generatorStep },
  { engine: 'Web Streams', ...web, ...ENGINES.web },
  { engine: 'RxJS', ...rxjs, ...ENGINES.rxjs },
];

const same = (element) => [element];
const slow = (element) => sleep(200).then(() => [element]);
const ignore = () => {};

let rig, registry;
beforeEach(() => ({ registry } = rig = fakeTimeRig()));
afterEach(() => jest.useRealTimers());

describe.each(CASES)('$engine', ({ engine, throughputMonitor, latencyMonitor, step, run }) => {
  const pulls = engine !== 'RxJS';

  /** The rates before and after a flow, in the window from 20 s to 30 s, when all buffers have filled. */
  async function rates(source, flow, sink = ignore) {
    const at = (name) => throughputMonitor({ name, registry, reportIntervalMs: 10_000 });
    await runOut(run(source, [at('before'), flow, at('after')], sink));
    const window = (name) => rig.reports.filter((report) => report.name === name)[2]?.window;
    return [window('before')?.ratePerSecond, window('after').ratePerSecond];
  }

  test('a step of 200 ms behind a fast source gives 5 items/s and a latency of 200 ms', async () => {
    const flow = latencyMonitor(step(slow), { name: 'step', registry, concurrency: pulls ? undefined : 1 });
    const [before, after] = await rates(range(1000), flow);
    // A Node stream refills its buffer 16 elements at a time, and an Observable is not held back at all.
    if (engine === 'Node streams') expect(Math.abs(before - 5)).toBeLessThanOrEqual(1.6);
    else if (pulls) expect(before).toBe(5);
    expect(after).toBe(5);
    expect(rig.items('before').processed).toBe(1000);
    expect(rig.items('after').ratePerSecond).toBe(5);
    expect(rig.latency('step')).toMatchObject({ count: 1000, meanMs: 200, maxMs: 200 });
    expect(rig.warnings).toEqual([]);
  });

  test('the latency is 200 ms behind a slower source too', async () => {
    await runOut(run(paced(range(10), 500), [latencyMonitor(step(slow), { name: 'step', registry })], ignore));
    expect(rig.latency('step')).toMatchObject({ count: 10, meanMs: 200 });
  });

  test('a slow sink adds nothing to the latency', async () => {
    await runOut(run(paced(range(80), 200), [latencyMonitor(step(slow), { name: 's', registry })], () => sleep(900)));
    expect(rig.latency('s')).toMatchObject({ count: 80, maxMs: 200 });
  });

  test('dropping every second element of 5 items/s gives 5 before and 2.5 after', async () => {
    const odd = step((n) => (n % 2 ? [n] : []));
    expect(await rates(paced(range(200), 200), odd)).toEqual([5, 2.5]);
    expect([rig.items('before').ratePerSecond, rig.items('after').ratePerSecond]).toEqual([5, 2.5]);
  });

  test('doubling each element of 5 items/s gives 5 before and 10 after', async () => {
    const twice = step((n) => [n, n]);
    expect(await rates(paced(range(200), 200), twice)).toEqual([5, 10]);
  });

  if (pulls) {
    test('doubling in front of a sink of 200 ms gives 2.5 before and 5 after', async () => {
      const at = (name) => throughputMonitor({ name, registry, reportIntervalMs: 64_000 });
      await runOut(run(range(600), [at('before'), step((n) => [n, n]), at('after')], () => sleep(200)));
      const rate = (name) => rig.reports.filter((report) => report.name === name)[1].window.ratePerSecond;
      expect(rate('before')).toBeCloseTo(2.5, 0);
      expect(rate('after')).toBeCloseTo(5, 1);
    });

    test('an abort gives one final report for each monitor, and closes the source', async () => {
      const controller = new AbortController();
      let closed = false;
      async function* source() {
        try {
          yield* paced(range(100), 10);
        } finally {
          closed = true;
        }
      }
      const monitors = [throughputMonitor({ registry }), latencyMonitor(step(same), { registry })];
      const work = run(source(), monitors, (n) => n === 2 && controller.abort(), controller.signal);
      await expect(runOut(work)).rejects.toMatchObject({ name: 'AbortError' });
      await runOut(sleep(100));
      expect(finals(rig.reports).map((report) => report.run.count)).toEqual([3, 3]);
      expect(monitors.map((monitor) => monitor.state)).toEqual(['failed', 'failed']);
      expect(closed).toBe(true);
    });
  }

  test('elements keep their order and identity', async () => {
    const elements = [{}, '', 'text', 0, false, undefined, Buffer.alloc(0), new Uint8Array(2), NaN, []];
    if (!engine.includes('Node')) elements.push(null);
    const seen = [];
    const monitors = [throughputMonitor({ registry }), latencyMonitor(step(same), { registry })];
    await runOut(run(elements, monitors, (element) => void seen.push(element)));
    expect(seen).toHaveLength(elements.length);
    seen.forEach((element, index) => expect(element).toBe(elements[index]));
    expect(finals(rig.reports).map((report) => report.run.count)).toEqual([elements.length, elements.length]);
  });

  describe.each([0, 3])('after %i elements', (count) => {
    const error = new Error('broken');
    async function* failing() {
      yield* paced(range(count), 10);
      await sleep(10);
      throw error;
    }
    const failAtLast = (n) => {
      if (n === count - 1) throw error;
    };
    const endings = [
      { ending: 'completion', source: () => paced(range(count), 10), sink: ignore, state: 'finished' },
      { ending: 'a source error', source: failing, sink: ignore, state: 'failed' },
      // An Observable learns only that its subscriber has left.
      {
        ending: 'a sink error',
        source: () => paced(range(9), 10),
        sink: failAtLast,
        state: pulls ? 'failed' : 'finished',
      },
    ];

    test.each(endings.slice(0, count ? 3 : 2))(
      '$ending gives one final report',
      async ({ ending, source, sink, state }) => {
        const heard = [[], []];
        const options = (index) => ({
          registry,
          reportIntervalMs: 5000,
          onReport: (report) => heard[index].push(report),
        });
        const monitors = [throughputMonitor(options(0)), latencyMonitor(step(same), options(1))];
        expect(monitors.map((monitor) => monitor.state)).toEqual(['initialized', 'initialized']);
        const outcome = await runOut(run(source(), monitors, sink)).then(ignore, (thrown) => thrown);
        await runOut(sleep(100));
        expect(outcome).toBe(ending === 'completion' ? undefined : error);
        for (const reports of heard) expect(reports).toMatchObject([{ reason: 'final', run: { count } }]);
        expect(monitors.map((monitor) => monitor.state)).toEqual([state, state]);
        expect(registry.snapshot().stages).toEqual([]);
        expect(jest.getTimerCount()).toBe(0);
        expect(rig.warnings).toEqual([]);
      },
    );
  });

  test('an error in the flow reaches the caller as it is', async () => {
    const error = new Error('broken');
    const monitor = latencyMonitor(
      step((n) => (n === 2 ? Promise.reject(error) : slow(n))),
      { registry },
    );
    await expect(runOut(run(paced(range(9), 300), [monitor], ignore))).rejects.toBe(error);
    expect(monitor.state).toBe('failed');
    expect(rig.reports).toMatchObject([{ reason: 'final', run: { count: 2 } }]);
  });

  test('a monitor that is never used takes no stage and no timer', async () => {
    const options = { registry, name: 'idle', reportIntervalMs: 10, stallAfterMs: 10 };
    const monitors = [throughputMonitor(options), latencyMonitor(step(same), options)];
    await runOut(sleep(1));
    expect(monitors.map((monitor) => monitor.state)).toEqual(['initialized', 'initialized']);
    expect([registry.snapshot().stages, jest.getTimerCount()]).toEqual([[], 0]);
  });

  test.each([
    ['gives extra outputs', (n) => [n, n], 8, /An output had no input: the flow gives more/],
    ['drops inputs', (n) => (n % 2 ? [n] : []), 2, /ended with 2 inputs unpaired: it drops or joins/],
  ])('a flow that %s is warned of once, and its data flows on', async (_, work, outputs, warning) => {
    const seen = [];
    await runOut(run(paced(range(4), 10), [latencyMonitor(step(work), { registry })], (n) => void seen.push(n)));
    expect(seen).toHaveLength(outputs);
    expect(rig.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('a key measures a flow that filters, with no warning', async () => {
    const flow = step((row) => (row.id % 2 ? slow({ ...row }) : []));
    const monitor = latencyMonitor(flow, { name: 'keyed', registry, key: (row) => row.id });
    await runOut(
      run(
        paced(
          range(10).map((id) => ({ id })),
          300,
        ),
        [monitor],
        ignore,
      ),
    );
    expect(rig.latency('keyed')).toMatchObject({ count: 5, meanMs: 200 });
    expect(rig.warnings).toEqual([]);
  });

  test('bytes are counted in strings and binary data', async () => {
    await runOut(
      run(['é', new Uint8Array(5), ''], [throughputMonitor({ name: 'b', registry, count: 'bytes' })], ignore),
    );
    expect(rig.lines).toEqual([expect.stringContaining('[b] Processed 7 bytes')]);
  });

  test('bad input is refused where it is written', () => {
    expect(() => throughputMonitor({ key: ignore })).toThrow(/^throughputMonitor: unknown option key/);
    expect(() => throughputMonitor({ reportTo: ignore })).toThrow(/reportTo must be a sink.*got a function/);
    expect(() => latencyMonitor({ name: 'x' })).toThrow(/^latencyMonitor: the flow must be .*, got an object/);
    expect(() => latencyMonitor(step(same), { maxPending: 0 })).toThrow(/maxPending must be a whole number.*got 0/);
  });
});
