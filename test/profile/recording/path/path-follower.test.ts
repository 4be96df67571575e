import { LatencyTracker } from 'sinkmeter';
import { type Profile, renderText, startProfile } from 'sinkmeter/profile';
import { runScript } from '../../../support/child';
import { createLoop, inTurn, type Loop, loops } from '../../support/simulated-loop';
import { createLimit, createRandom, createSimulation, figure, times } from '../../support/simulation';

let loop: Loop;
beforeEach(() => void (loop = createLoop()));

describe('thread time', () => {
  test("is a stage's own code, after its awaits too", async () => {
    const { stage, spend, sleep } = loop;
    const inner = stage('inner', async () => (spend(1), await sleep(10), spend(2)));
    const outer = stage('outer', async () => (spend(4), await inner(), spend(8)));
    const profile = await loop.profile(() => outer().then(() => spend(16)));
    expect(figure(profile, 'threadMs')).toEqual({ outer: 12, inner: 3 });
    expect(figure(profile, 'criticalComputingMs')).toEqual({ outer: 12, inner: 3 });
    expect(figure(profile, 'criticalWaitingMs')).toEqual({ outer: 0, inner: 10 });
    expect(profile).toMatchObject({ wallMs: 41, threadMs: 31, criticalPath: { totalMs: 41, outsideComputingMs: 16 } });
  });

  test('outside all stages is not given to a stage that waited meanwhile', async () => {
    const cache = loop.waits('cache', 1);
    const profile = await loop.profile(() => loops(4, 5, () => cache().then(() => loop.spend(5))));
    expect(profile.verdict.text).toBe(
      'No stage is named: 99% of the run is outside any measured stage (99% computing).',
    );
    expect(profile.stages[0].threadMs).toBe(0);
  });

  test('in garbage collection belongs to no stage', async () => {
    const work = loop.stage('work', () => (loop.spend(10), loop.collectGarbage(30)));
    const profile = await loop.profile(work);
    expect(profile).toMatchObject({ gcMs: 30, criticalPath: { gcMs: 30 }, stages: [{ threadMs: 10, criticalMs: 10 }] });
    expect(profile.verdict.text).toContain('75% in garbage collection');
  });

  test('in short pauses of the collector is taken from all code alike', async () => {
    const work = loop.stage('work', () => (loop.spend(1.5), loop.collectGarbage(0.5)));
    expect(await loop.profile(() => times(8, work))).toMatchObject({ gcMs: 4, stages: [{ threadMs: 12 }] });
  });

  test("between a timer's start and stop is the tracker's", async () => {
    const tracker = new LatencyTracker({ name: 'timed', registry: loop.registry });
    const profile = await loop.profile(() =>
      inTurn(2, async () => {
        const timer = tracker.startTimer();
        await loop.sleep(10);
        loop.spend(2);
        timer.stop();
        await loop.sleep(1);
      }),
    );
    expect(profile).toMatchObject({ stages: [{ threadMs: 4, criticalMs: 24 }], criticalPath: { outsideWaitingMs: 2 } });
  });
});

describe('the critical path', () => {
  test('leaves out a call that no one awaits', async () => {
    const [query, log] = [loop.waits('query', 8), loop.waits('log', 40)];
    const profile = await loop.profile(() => inTurn(10, () => query().then(() => void log())));
    expect(figure(profile, 'criticalMs')).toEqual({ query: 80, log: 0 });
    expect(figure(profile, 'peakCalls')).toEqual({ query: 1, log: 5 });
  });

  test('gives the time in which a wait was over, but the thread busy, to the code that held it', async () => {
    const [wait, compute] = [loop.waits('wait', 2), loop.computes('compute', 3)];
    const profile = await loop.profile(() => Promise.all([wait(), compute()]));
    expect(figure(profile, 'criticalMs')).toEqual({ wait: 2, compute: 1 });
  });

  test('gives a reply on a long-lived socket to the call that waited for it', async () => {
    const socket = loop.open('socket');
    const query = loop.stage('query', () => new Promise<void>((done) => socket(7, done)));
    const profile = await loop.profile(loop.stage('job', () => inTurn(5, () => query().then(() => loop.sleep(1)))));
    expect(figure(profile, 'criticalMs')).toEqual({ job: 5, query: 35 });
    expect(profile.criticalPath!.of).toBe('run');
    expect(profile.edges).toEqual([{ from: 'job', to: 'query', calls: 5, ended: 5, failed: 0, sumMs: 35 }]);
  });

  test('gives the code that reads a reply to the call that waited for it', async () => {
    const socket = loop.open('socket');
    const query = loop.stage('query', () => new Promise<void>((done) => socket(7, () => (loop.spend(2), done()))));
    const profile = await loop.profile(() => inTurn(5, () => query().then(() => loop.spend(1))));
    expect(profile).toMatchObject({
      stages: [{ threadMs: 10, criticalMs: 45 }],
      criticalPath: { outsideComputingMs: 5 },
    });
  });

  test('keeps its sums over more calls than it has links for', async () => {
    const stages = times(40, (index) => loop.computes(`s${index}`, index === 39 ? 50 : 1));
    const profile = await loop.profile(() => times(30, () => stages.forEach((stage) => stage())));
    expect(figure(profile, 'criticalMs')).toMatchObject({ s0: 30, s38: 30, s39: 1500 });
    expect(profile.verdict.gain!.ifFree).toBeCloseTo(50 / 89);
  });

  test.each(times(10, (index) => index + 1))('is as long as the run, in random program %d', async (seed) => {
    const [random, limit] = [createRandom(seed), createLimit(2)];
    const steps = times(5, (n) => (random(0, 1) ? loop.waits : loop.computes)(`s${n}`, random(1, 9)));
    const step = async () => steps[random(0, 4)]();
    const ways = [step, () => limit(step), () => void step(), () => Promise.all([step(), step()]), () => loop.sleep(3)];
    const profile = await loop.profile(() => loops(random(1, 6), 12, () => ways[random(0, 4)]()));
    const { totalMs, outsideComputingMs, outsideWaitingMs, gcMs } = profile.criticalPath!;
    const stagesMs = profile.stages.reduce((sum, stage) => sum + stage.criticalMs!, 0);
    expect(totalMs).toBeCloseTo(profile.wallMs);
    expect(stagesMs + outsideComputingMs + outsideWaitingMs + gcMs).toBeCloseTo(totalMs);
    expect(() => renderText(JSON.parse(JSON.stringify(profile)))).not.toThrow();
  });
});

describe('a service', () => {
  function serve(kind: 'request' | 'socket', handle: () => unknown) {
    const connections = times(5, () => loop.open(kind));
    return loop.profile(() =>
      Promise.all(connections.map((each, n) => new Promise((done) => each(80 * (n + 1), () => done(handle()))))),
    );
  }

  test.each(['request', 'socket'] as const)('is judged by its calls, however idle it is (%s)', async (kind) => {
    const [auth, query, render] = [loop.waits('auth', 2), loop.waits('query', 16), loop.computes('render', 2)];
    const profile = await serve(kind, () => auth().then(query).then(render));
    expect(figure(profile, 'criticalMs')).toEqual({ auth: 10, query: 80, render: 10 });
    expect(profile.criticalPath).toMatchObject({ of: 'call', totalMs: 100 });
    expect(profile.verdict.gain).toEqual({ of: 'call', ifHalved: 0.4, ifFree: 0.8 });
    expect(profile.verdict.text).toContain('would shorten a call by about 40%');
  });

  test('leaves out work that no answer waits for', async () => {
    const [query, log] = [loop.waits('query', 8), loop.waits('log', 40)];
    const handle = loop.stage('handle', () => query().then(() => void log()));
    expect(figure(await serve('request', handle), 'criticalMs')).toEqual({ handle: 0, query: 40, log: 0 });
  });

  test('counts the time in a queue between two stages, and gives it to the one that has the places', async () => {
    const [call, query, limit] = [loop.waits('call', 20), loop.waits('query', 10), createLimit(1)];
    const connection = loop.open('request');
    const request = () => new Promise((done) => connection(0, () => done(call().then(() => limit(query)))));
    const profile = await loop.profile(() => loops(10, 10, request));
    expect(profile).toMatchObject({ bottleneck: 'query', verdict: { cause: 'concurrency', gain: { of: 'call' } } });
  });

  test('takes only the slowest of the stages that a request runs side by side', async () => {
    const [user, orders] = [loop.waits('user', 12), loop.waits('orders', 30)];
    const profile = await serve('request', () => Promise.all([user(), orders()]));
    expect(figure(profile, 'criticalMs')).toEqual({ user: 0, orders: 150 });
    expect(profile.verdict).toMatchObject({ gain: { ifHalved: 0.5, ifFree: 0.6 }, next: 'user' });
  });

  test.each(['before', 'after'])('may be fed by an interval that is set %s the profile starts', async (when) => {
    const [auth, query] = [loop.waits('auth', 4), loop.waits('query', 16)];
    const feed = () => loop.every(30, () => void auth().then(query));
    if (when === 'before') feed();
    const profile = await loop.profile(() => (when === 'after' && feed(), loop.sleep(295)));
    expect(profile).toMatchObject({
      bottleneck: 'query',
      verdict: { gain: { of: 'call', ifHalved: 0.4, ifFree: 0.8 } },
    });
  });

  test('is judged by its requests, whatever an interval does beside them', async () => {
    const [auth, query, sync] = [loop.waits('auth', 2), loop.waits('query', 16), loop.waits('sync', 90)];
    loop.every(50, sync);
    expect((await serve('request', () => auth().then(query))).bottleneck).toBe('query');
  });

  test('needs two stages to compare', async () => {
    const { verdict } = await serve('request', loop.waits('handle', 5));
    expect(verdict).toMatchObject({ kind: 'even', candidates: ['handle'] });
  });
});

describe('reading a running profile', () => {
  async function run(readEveryMs?: number) {
    const { waits, after, start, drive } = createLoop();
    const [read, save] = [waits('read', 2), waits('save', 8)];
    const running = start();
    const readings: Profile[] = [];
    const poll = (ms: number) => after(ms, () => (readings.push(running.read()), poll(ms)), { hasRef: () => false });
    if (readEveryMs !== undefined) poll(readEveryMs);
    return { readings, final: await drive(() => inTurn(10, () => read().then(save)), running.stop) };
  }

  test("follows the work, not the reader's timer", async () => {
    const [first] = (await run(35)).readings;
    expect(figure(first, 'criticalMs')).toEqual({ read: 8, save: 27 });
  });

  test('changes nothing in the final profile', async () => {
    expect((await run(7)).final).toEqual((await run()).final);
  });
});

describe('a clock that is not real time gives no critical path', () => {
  afterEach(() => jest.useRealTimers());

  test("a registry's own", async () => {
    const { profile, stage, spend } = createSimulation();
    expect(await profile(stage('work', () => spend(1)))).not.toHaveProperty('criticalPath');
  });

  test('fake timers', () => {
    jest.useFakeTimers();
    expect(startProfile().stop()).not.toHaveProperty('criticalPath');
  });
});

test('promises and timers print as they do with no profile, and no hook is left after it', async () => {
  const { stdout, stderr } = await runScript(`
    const { executionAsyncId } = require('node:async_hooks');
    const symbols = (resource) => Object.getOwnPropertySymbols(resource).filter((key) => /sinkmeter/.test(key.description));
    const profiler = require('sinkmeter/profile').startProfile();
    const marks = [Promise.resolve(), setTimeout(() => undefined)].flatMap(symbols).length;
    (async () => {
      await null;
      const tracked = executionAsyncId() > 0;
      profiler.stop();
      await new Promise((wake) => setTimeout(wake));
      await null;
      process.stdout.write(JSON.stringify([marks, tracked, executionAsyncId() > 0]));
    })();`);
  expect([stdout, stderr]).toEqual(['[0,true,false]', '']);
});

test('a context that lives on keeps no chain of finished calls alive', async () => {
  const { stdout, stderr } = await runScript(
    `
    const profiler = require('sinkmeter/profile').startProfile();
    const relay = require('sinkmeter').instrument(async (left, done) => {
      await null;
      if (left > 0) return void relay(left - 1, done);
      setTimeout(() => undefined, 3_600_000).unref();
      done();
    }, { latency: { logger: false } });
    const heapAfter = (calls) => new Promise((done) => relay(calls, done)).then(() => (gc(), process.memoryUsage().heapUsed));
    heapAfter(5000).then(async (before) => {
      process.stdout.write(String((await heapAfter(50_000)) - before));
      profiler.stop();
    });`,
    '--expose-gc',
  );
  expect(stderr).toBe('');
  expect(Number(stdout)).toBeLessThan(1_000_000);
});
