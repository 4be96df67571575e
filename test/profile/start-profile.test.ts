import { instrument, LatencyTracker, ThroughputTracker } from 'sinkmeter';
import { renderHtml, renderText, startProfile } from 'sinkmeter/profile';
import { runScript } from '../support/child';
import { createSimulation, figure, times } from './support/simulation';

let sim = createSimulation();
beforeEach(() => void (sim = createSimulation()));

const sum = (counts: number[]) => counts.reduce((total, count) => total + count, 0);

describe('the profiler', () => {
  test('gives plain JSON, and the same profile when it is stopped again', async () => {
    const profiler = sim.start();
    sim.stage('work', () => sim.spend(5))();
    const profile = profiler.stop();
    sim.spend(100);
    expect(profiler.stop()).toBe(profile);
    expect(JSON.parse(JSON.stringify(profile))).toStrictEqual(profile);
  });

  test('stops at the end of a using block', () => {
    const work = sim.stage('work', () => sim.spend(5));
    const profiler = sim.start();
    {
      using _same = profiler;
      work();
    }
    work();
    expect(profiler.stop()).toMatchObject({ wallMs: 5, stages: [{ calls: 1 }] });
  });

  test('follows the default registry, and no other, unless told', () => {
    const profiler = startProfile();
    using work = instrument(() => undefined, { latency: { name: 'default', logger: false } });
    work();
    sim.stage('other', () => undefined)();
    expect(figure(profiler.stop(), 'calls')).toEqual({ default: 1 });
  });

  test('names a wrong option', () => {
    expect(() => startProfile({ registry: {} as never })).toThrow(
      'startProfile: registry must be a TrackerRegistry, got an object',
    );
    expect(() => startProfile({ clock: 1 } as never)).toThrow('startProfile: unknown option clock');
  });

  test("leaves this, arguments, results and the registry's own figures as they are", async () => {
    const work = sim.stage('work', function (this: unknown, ...args: unknown[]) {
      sim.spend(2);
      return [this, ...args];
    });
    await sim.profile(() => expect(work.call('self', 1, 2)).toEqual(['self', 1, 2]));
    expect(sim.items('work')).toMatchObject({ received: 1, processed: 1, elapsedMs: 2 });
    expect(sim.latency('work')).toMatchObject({ count: 1, sumMs: 2 });
  });

  test('stops the cost of async contexts, even for calls that are still in flight', async () => {
    const { stdout } = await runScript(`
      // Node marks promises with their async ids only while some hook is on.
      const hooked = () => Object.getOwnPropertySymbols(Promise.resolve()).length > 0;
      const rows = require('sinkmeter').instrument(function* () { yield 1; yield 2; }, { latency: { logger: false } });
      const profiler = require('sinkmeter/profile').startProfile();
      const inFlight = rows();
      inFlight.next();
      const during = hooked();
      profiler.stop();
      setImmediate(() => console.log(during, inFlight.next().value, rows().next().value, hooked()));`);
    expect(stdout.replace(/\W\[\d+m/g, '')).toBe('true 2 1 false\n');
  });
});

describe('the period', () => {
  test('figures leave out what came before and after', async () => {
    const work = sim.stage('work', (ms: number) => sim.spend(ms), { count: () => 10, itemsName: 'rows' });
    work(900);
    const profile = await sim.profile(() => times(4, () => work(5)));
    work(900);
    expect(profile.stages[0]).toMatchObject({ calls: 4, items: 40, itemsName: 'rows', ratePerSecond: 2000 });
    expect(profile.stages[0]).toMatchObject({ histogram: [[5, 4]], latency: { count: 4, p50Ms: 5, p99Ms: 5 } });
  });

  test('a call that began before is left out, and the calls that it makes are not', async () => {
    const child = sim.stage('child', () => sim.sleep(10));
    const early = sim.stage('early', () => sim.sleep(5).then(child))();
    expect(figure(await sim.profile(() => early), 'selfMs')).toEqual({ child: 10 });
    expect(sim.items('early')).toMatchObject({ processed: 1 });
  });

  test('a call in flight at the stop counts up to it, and ends unharmed', async () => {
    const profiler = sim.start();
    const call = sim.stage('work', () => sim.sleep(50).then(() => 'done'))();
    sim.spend(20);
    const profile = profiler.stop();
    expect(await sim.drive(call)).toBe('done');
    expect(profile.stages).toMatchObject([{ calls: 1, items: 0, selfMs: 20, latency: { count: 0 } }]);
    expect(sim.latency('work')).toMatchObject({ sumMs: 50 });
  });

  test('two profiles at once each cover their own period', () => {
    const child = sim.stage('child', () => sim.spend(3));
    const parent = sim.stage('parent', () => (sim.spend(1), child()));
    const first = sim.start();
    parent();
    const second = sim.start();
    times(2, parent);
    expect(figure(first.stop(), 'selfMs')).toEqual({ parent: 3, child: 9 });
    times(2, parent);
    expect(figure(second.stop(), 'selfMs')).toEqual({ parent: 4, child: 12 });
    expect(second.stop().edges).toEqual([{ from: 'parent', to: 'child', calls: 4 }]);
  });

  test('a context left over from one profile is no parent in the next', async () => {
    const child = sim.stage('child', () => sim.sleep(10));
    const first = sim.start();
    const call = sim.stage('parent', () => sim.sleep(5).then(child).then(child))();
    first.stop();
    expect(await sim.profile(() => call)).toMatchObject({ edges: [], stages: [{ name: 'child', selfMs: 20 }] });
  });

  test('a reset of the registry loses nothing', async () => {
    const work = sim.stage('work', () => sim.sleep(10));
    const profile = await sim.profile(async () => {
      const inFlight = work();
      sim.registry.reset();
      await inFlight.then(work);
    });
    expect(profile.stages).toMatchObject([{ calls: 2, items: 2, selfMs: 20 }]);
  });

  test('time goes on from where it was when the clock is replaced', async () => {
    let later = 5_000_000;
    const profile = await sim.profile(() => {
      sim.stage('before', () => sim.spend(10))();
      sim.registry.configure({ clock: () => later });
      sim.stage('after', () => void (later += 30))();
    });
    expect([profile.wallMs, figure(profile, 'selfMs')]).toEqual([40, { before: 10, after: 30 }]);
  });
});

describe('other sources of figures', () => {
  test('an unnamed tracker that has closed keeps its row, with no self time', async () => {
    const profile = await sim.profile(() => {
      using tracker = new ThroughputTracker({ registry: sim.registry });
      tracker.itemsReceived(5);
      sim.spend(10);
      tracker.itemsProcessed(4);
      tracker.itemFailed();
    });
    expect(sim.registry.snapshot().stages).toEqual([]);
    expect(profile.stages).toMatchObject([{ name: 'ThroughputTracker#1', items: 4, failed: 1, calls: 0, selfMs: 0 }]);
  });

  test('two trackers of one name count each item once', async () => {
    const options = { name: 'load', registry: sim.registry };
    const [items, durations] = [new ThroughputTracker(options), new LatencyTracker(options)];
    const profile = await sim.profile(() => (items.itemReceived(), durations.record(7), items.itemProcessed()));
    expect(profile.stages).toMatchObject([{ items: 1, latency: { count: 1, maxMs: 7 } }]);
  });

  test('a stage with one decorator, or with sampling, has all the figures', async () => {
    const options = { registry: sim.registry, sampleEvery: 50 };
    const counted = instrument(() => sim.spend(2), { throughput: { name: 'counted', ...options } });
    const timed = instrument(() => sim.spend(2), { latency: { name: 'timed', ...options } });
    const { stages } = await sim.profile(() => times(100, () => (counted(), timed())));
    expect(stages).toMatchObject(times(2, () => ({ items: 100, selfMs: 200, latency: { count: 100, p99Ms: 2 } })));
  });
});

describe('limits', () => {
  test('the timeline fills in during a synchronous loop', async () => {
    const work = sim.stage('work', (ms: number) => sim.spend(ms));
    const profile = await sim.profile(() => (times(512, () => work(1)), times(128, () => work(4))));
    expect(profile.slotMs).toBe(8);
    expect(profile.stages[0].timeline).toEqual([...times(64, () => 8), ...times(64, () => 2)]);
  });

  test.each([0, 0.01, 3, 70_000, 864_000_000])(
    'the timeline of %d ms has at most 128 slots, and every item',
    async (ms) => {
      const [early, work] = [sim.stage('early', () => undefined), sim.stage('work', () => sim.spend(ms / 500))];
      const { stages, slotMs, wallMs } = await sim.profile(() => (early(), times(500, work)));
      expect(stages.map(({ timeline }) => sum(timeline))).toEqual([1, 500]);
      expect(stages[0].timeline).toHaveLength(Math.max(1, Math.ceil(wallMs / slotMs)));
      expect(stages[1].timeline.length).toBeLessThanOrEqual(128);
    },
  );

  test('unnamed stages past the twentieth of a kind share a row', async () => {
    const { stages } = await sim.profile(() =>
      times(50, () => {
        using tracker = new LatencyTracker({ registry: sim.registry });
        tracker.record(1);
      }),
    );
    expect(stages).toHaveLength(21);
    expect(stages.at(-1)).toMatchObject({ name: 'LatencyTracker#others', items: 30 });
  });

  test('stages past the thousandth share a row, and the profile still renders', async () => {
    const profile = await sim.profile(() => times(1005, (index) => sim.stage(`s${index}`, () => sim.spend(1))()));
    expect(profile.stages).toHaveLength(1001);
    expect(profile.stages.at(-1)).toMatchObject({ name: 'sinkmeter.overflow', calls: 5, selfMs: 5 });
    expect(renderText(profile)).toContain('sinkmeter.overflow');
    expect(renderHtml(profile)).toContain('show the 24 of 1,001 stages');
  });
});
