import { PassThrough, Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { filter, from, map, mergeMap, Subject } from 'rxjs';
import { type Profile, renderText } from 'sinkmeter/profile';
import * as rxjs from 'sinkmeter/rxjs';
import { latencyMonitor, monitorIterable } from 'sinkmeter/streams';
import { ENGINE_NAMES, engineOf } from './support/engines';
import { streamProfile } from './support/examples';
import { createRandom, createSimulation, figure, times } from './support/simulation';

const stageOf = (profile: Profile, name: string) => profile.stages.find((stage) => stage.name === name)!;

function sharesOf(profile: Profile, name: string) {
  const { starvedMs, busyMs, heldBackMs } = stageOf(profile, name).stream!;
  const wholeMs = starvedMs + busyMs + heldBackMs;
  return { starved: starvedMs / wholeMs, busy: busyMs / wholeMs, heldBack: heldBackMs / wholeMs };
}

const linksOf = (profile: Profile) => profile.links.map(({ from, to }) => `${from}>${to}`).sort();

describe.each(ENGINE_NAMES)('%s', (name) => {
  let sim = createSimulation();
  let { link, flow, step, run } = engineOf(name, sim);
  beforeEach(() => void ({ link, flow, step, run } = engineOf(name, (sim = createSimulation()))));
  const hasBackPressure = name !== 'RxJS';

  test.each(times(8, (index) => index + 1))('the planted flow is named, with its self time, seed %d', async (seed) => {
    const random = createRandom(seed * 100 + name.length);
    const costs = times(random(2, 5), () => random(1, 4));
    const slow = random(0, costs.length - 1);
    costs[slow] = random(12, 30);
    const flows = costs.map((ms, index) => flow(`f${index}`, ms));
    const profile = await sim.profile(() => run(100, random(0, 2), [link('in'), ...flows, link('out')], random(0, 2)));
    expect(profile.bottleneck).toBe(`f${slow}`);
    for (const [index, ms] of costs.entries()) {
      expect(Math.abs(stageOf(profile, `f${index}`).selfMs / (ms * 100) - 1)).toBeLessThanOrEqual(0.05);
    }
    const order = ['in', ...costs.map((_, index) => `f${index}`), 'out'];
    expect(profile.stages.map((stage) => stage.name)).toEqual(order);
    expect(linksOf(profile)).toEqual(
      order
        .slice(1)
        .map((to, index) => `${order[index]}>${to}`)
        .sort(),
    );
  });

  test('monitors in front of a slow flow are held back, and those behind it are starved', async () => {
    const profile = await sim.profile(() =>
      run(400, 0, [flow('a', 1), flow('slow', 20), flow('b', 1), link('out')], 0),
    );
    if (hasBackPressure) expect(sharesOf(profile, 'a').heldBack).toBeGreaterThan(0.9);
    expect(sharesOf(profile, 'slow').busy).toBeGreaterThan(0.9);
    expect(sharesOf(profile, 'b').starved).toBeGreaterThan(0.9);
    expect(sharesOf(profile, 'out')).toEqual({ starved: 1, busy: 0, heldBack: 0 });
  });

  test('a slow step between two monitors is named as a segment', async () => {
    const profile = await sim.profile(() => run(200, 1, [link('a'), link('b'), step(10), link('c'), link('d')], 0));
    expect(profile.bottleneck).toBeUndefined();
    expect(profile.verdict).toMatchObject({ kind: 'segment', after: 'b', before: 'c' });
    expect(profile.verdict.text).toMatch(/^The slow segment is between b and c: it takes \d+% /);
  });

  test('a slow source is not blamed on a flow', async () => {
    const { verdict } = await sim.profile(() => run(100, 10, [flow('a', 2), flow('b', 4)], 0));
    expect(verdict).toEqual({ kind: 'segment', before: 'a', text: expect.stringContaining('upstream of a') });
  });

  if (hasBackPressure) {
    test('a slow destination is not blamed on a flow', async () => {
      const { verdict } = await sim.profile(() => run(200, 0, [flow('a', 2), flow('b', 4)], 10));
      expect(verdict).toEqual({ kind: 'segment', after: 'b', text: expect.stringContaining('downstream of b') });
    });

    test('a flow that drops elements is busy only while it works', async () => {
      const odd = flow('odd', (element) => sim.sleep(1).then(() => (element % 2 ? [element] : [])));
      expect(stageOf(await sim.profile(() => run(50, 10, [odd], 0)), 'odd').stream!.busyMs).toBe(50);
    });

    test('a flow that gives several elements for one is not busy while they wait', async () => {
      const thrice = flow('thrice', (element) => sim.sleep(1).then(() => [element, element, element]));
      expect(stageOf(await sim.profile(() => run(50, 0, [thrice], 10)), 'thrice').stream!.busyMs).toBe(50);
    });
  }

  test('a stage that a flow calls is below it, and one that the destination calls is not', async () => {
    const [query, save] = [sim.stage('query', () => sim.sleep(9)), sim.stage('save', () => sim.sleep(2))];
    const enrich = flow('enrich', (element) =>
      sim
        .sleep(1)
        .then(query)
        .then(() => [element]),
    );
    const profile = await sim.profile(() => run(50, 0, [enrich], save));
    expect(figure(profile, 'selfMs')).toEqual({ enrich: expect.closeTo(50, -1), query: 450, save: 100 });
    expect(profile.edges).toEqual([{ from: 'enrich', to: 'query', calls: 50 }]);
    expect(profile.bottleneck).toBe('query');
  });

  test('a measured stage in the slow segment is named in its place', async () => {
    const save = sim.stage('save', () => sim.sleep(10));
    expect((await sim.profile(() => run(100, 1, [link('in')], save))).bottleneck).toBe('save');
  });

  test('a stage that runs the pipeline is not blamed for it', async () => {
    const job = (middle: () => unknown) => sim.stage('job', () => run(100, 0, [link('a'), middle(), link('b')], 0));
    expect((await sim.profile(job(() => flow('slow', 10)))).bottleneck).toBe('slow');
    expect((await sim.profile(job(() => step(10)))).verdict).toMatchObject({ after: 'a', before: 'b' });
  });

  test('a stream that is running joins a profile, and outlives it unharmed', async () => {
    const periods = [
      [105, 605],
      [305, 805],
    ].map(async ([from, to]) => {
      const profiler = await sim.sleep(from).then(sim.start);
      return sim.sleep(to - from).then(profiler.stop);
    });
    await sim.drive(run(100, 10, [link('in'), flow('work', 2)], 0));
    for (const profile of await Promise.all(periods)) {
      const { stream, items } = stageOf(profile, 'work');
      expect(Math.abs(stream!.busyMs - items * 2)).toBeLessThanOrEqual(4);
      expect(stream!.starvedMs + stream!.busyMs + stream!.heldBackMs).toBeGreaterThan(485);
    }
    expect(sim.latency('work')).toMatchObject({ count: 100, maxMs: 2 });
  });

  test('pipelines that run one after the other are not linked', async () => {
    const profile = await sim.profile(async () => {
      await run(5, 1, [link('a'), link('b')], 0);
      await run(5, 1, [link('c'), link('d')], 0);
    });
    expect(linksOf(profile)).toEqual(['a>b', 'c>d']);
  });
});

describe('one engine', () => {
  let sim = createSimulation();
  beforeEach(() => void (sim = createSimulation()));

  test("a loop's time divides exactly between its source and its body", async () => {
    const { link, run } = engineOf('async generators', sim);
    const profile = await sim.profile(() => run(10, 3, [link('rows')], 7));
    expect(profile.stages).toMatchObject([
      { calls: 10, items: 10, stream: { starvedMs: 30, busyMs: 0, heldBackMs: 70 } },
    ]);
  });

  test('steps that take equal turns name no segment', async () => {
    const { link, step, run } = engineOf('async generators', sim);
    expect((await sim.profile(() => run(10, 5, [link('a'), step(5), link('b')], 5))).verdict.kind).toBe('outside');
  });

  test('a synchronous Observable is held back while its subscriber runs', async () => {
    const { registry, spend } = sim;
    const source = from(times(10, Number)).pipe(
      rxjs.throughputMonitor({ name: 'in', registry }),
      rxjs.latencyMonitor(
        filter((value) => (spend(2), value % 2 === 0)),
        { name: 'even', registry },
      ),
      map(() => spend(10)),
    );
    expect(figure(await sim.profile(() => source.subscribe()), 'stream')).toEqual({
      in: { starvedMs: 0, busyMs: 0, heldBackMs: 70 },
      even: { starvedMs: 0, busyMs: 20, heldBackMs: 50 },
    });
  });

  test('an operator that works on several values at once is busy while it has any', async () => {
    const input = new Subject<number>();
    const profile = await sim.profile(async () => {
      input
        .pipe(
          rxjs.latencyMonitor(
            mergeMap(() => sim.sleep(10)),
            { name: 'save', registry: sim.registry },
          ),
        )
        .subscribe();
      for (const gap of [4, 26, 30]) {
        input.next(gap);
        await sim.sleep(gap);
      }
      input.complete();
    });
    expect(profile.stages).toMatchObject([{ selfMs: 24, stream: { starvedMs: 36, busyMs: 24, heldBackMs: 0 } }]);
  });

  test('a Node flow that is busy most of the time is not named if its source or destination is slower', async () => {
    const { flow, run } = engineOf('Node streams', sim);
    expect((await sim.profile(() => run(300, 10, [flow('a', 7)], 0))).verdict).toMatchObject({ before: 'a' });
    expect((await sim.profile(() => run(1000, 0, [flow('b', 7)], 10))).verdict).toMatchObject({ after: 'b' });
    expect((await sim.profile(() => run(300, 10, [flow('c', 8.5)], 0))).verdict.text).toBe(
      'No stage stands out: c takes 85% and the segment upstream of c takes 100% of the wall time.',
    );
  });

  test('the gain leaves time for the next slowest flow', async () => {
    const { flow, run } = engineOf('Node streams', sim);
    const { verdict } = await sim.profile(() => run(100, 0, [flow('a', 10), flow('b', 5)], 0));
    expect(verdict.text).toContain('at most 505 ms of 1 s, making the run 2 times as fast');
  });

  test('synchronous Node flows each keep their own time', async () => {
    const { registry, spend } = sim;
    const flow = (name: string, ms: number) =>
      latencyMonitor(
        new Transform({ objectMode: true, transform: (element, _, done) => (spend(ms), done(null, element)) }),
        { name, registry },
      );
    const sink = new Writable({ objectMode: true, write: (_element, _, done) => (spend(3), done()) });
    const profile = await sim.profile(() =>
      pipeline(Readable.from(times(50, String)), flow('a', 1), flow('b', 8), flow('c', 2), sink),
    );
    expect(figure(profile, 'selfMs')).toEqual({ a: 50, b: 400, c: 100 });
    expect(profile.bottleneck).toBe('b');
  });

  test('Node pipes give the links of branches, and of pipelines that start together', async () => {
    const { link, run } = engineOf('Node streams', sim);
    const profile = await sim.profile(() => {
      const head = Readable.from(times(5, String)).pipe(link('head') as Transform);
      const merged = link('merged') as Transform;
      for (const name of ['left', 'right']) {
        head
          .pipe(new PassThrough({ objectMode: true }))
          .pipe(link(name) as Transform)
          .pipe(merged, { end: false });
      }
      merged.pipe(new Writable({ objectMode: true, write: (_element, _, done) => done() }));
      return Promise.all([run(5, 1, [link('a'), link('b')], 0), run(5, 1, [link('c')], 0)]);
    });
    expect(linksOf(profile)).toEqual(['a>b', 'head>left', 'head>right', 'left>merged', 'right>merged']);
  });

  test('streams that share a name add up', async () => {
    const loop = async () => {
      for await (const ms of monitorIterable([5, 5], { name: 'rows', registry: sim.registry })) await sim.sleep(ms);
    };
    const profile = await sim.profile(() => times(3, loop));
    expect(profile).toMatchObject({ links: [], stages: [{ items: 6, stream: { heldBackMs: 30 } }] });
    expect(profile.verdict.text).toContain('downstream of rows: it takes 100%');
  });

  test('the text lists the shares in the order of the stream', async () => {
    expect(renderText(await streamProfile())).toMatch(
      /\nstream monitor +starved +busy +held back\nread .+\nparse .+\ngeocode +<1% +100% +0%\nformat .+\nwritten +100% +0% +0%\n/,
    );
  });
});
