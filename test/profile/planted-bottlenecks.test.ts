import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Latency } from 'sinkmeter';
import { createLoop, inTurn, type Loop } from './support/simulated-loop';
import { createLimit, createRandom, createSimulation, figure, times } from './support/simulation';

type Simulation = Pick<Loop, 'stage' | 'sleep' | 'spend' | 'registry' | 'profile'>;
type Random = ReturnType<typeof createRandom>;

/** Builds a pipeline. Gives the stage that was made slow, and self times worked out from the costs alone. */
type Shape = (sim: Simulation, random: Random) => { run(): unknown; slow: string; selfMs: Record<string, number> };

function plant(random: Random, count = random(3, 7)) {
  const costs = times(count, () => random(1, 5));
  const slow = random(0, count - 1);
  costs[slow] = random(12, 30);
  const selfTimes = (rounds: number) => Object.fromEntries(costs.map((ms, index) => [`s${index}`, ms * rounds]));
  return { costs, slow: `s${slow}`, selfTimes };
}

function asyncChain({ stage, sleep }: Simulation, costs: number[]) {
  return costs.reduceRight<() => Promise<void>>(
    (next, ms, index) =>
      stage(`s${index}`, () =>
        sleep(ms * 0.75)
          .then(next)
          .then(() => sleep(ms * 0.25)),
      ),
    async () => undefined,
  );
}

const SHAPES: Record<string, Shape> = {
  'a synchronous chain': ({ stage, spend }, random) => {
    const { costs, slow, selfTimes } = plant(random);
    const head = costs.reduceRight<() => void>(
      (next, ms, index) => stage(`s${index}`, () => (spend(ms / 2), next(), spend(ms / 2))),
      () => undefined,
    );
    return { run: () => times(50, head), slow, selfMs: selfTimes(50) };
  },

  'an async chain': (sim, random) => {
    const { costs, slow, selfTimes } = plant(random);
    const head = asyncChain(sim, costs);
    return { run: () => inTurn(10, head), slow, selfMs: selfTimes(10) };
  },

  'a chain under steady concurrent load': (sim, random) => {
    const { costs, slow } = plant(random, 3);
    const head = asyncChain(sim, costs);
    const starts = times(300, (index) => index * 0.5);
    // Every time is a multiple of a quarter millisecond, so a stage's self time is the quarters in which it works.
    const busyMs = (ms: number, index: number) => {
      const enters = costs.slice(0, index).reduce((sum, each) => sum + each * 0.75, 0);
      const returns = enters + ms * 0.75 + costs.slice(index + 1).reduce((sum, each) => sum + each, 0);
      const offsets = [...times(ms * 3, (n) => enters + n / 4), ...times(ms, (n) => returns + n / 4)];
      return new Set(starts.flatMap((at) => offsets.map((offset) => at + offset))).size / 4;
    };
    const selfMs = Object.fromEntries(costs.map((ms, index) => [`s${index}`, busyMs(ms, index)]));
    return { run: () => Promise.all(starts.map((at) => sim.sleep(at).then(head))), slow, selfMs };
  },

  'a fan-out': ({ stage, sleep }, random) => {
    const { costs, slow, selfTimes } = plant(random);
    const branches = costs.slice(1).map((ms, index) => stage(`s${index + 1}`, () => sleep(ms)));
    const calls = branches.flatMap((branch) => times(random(1, 20), () => branch));
    const head = stage('s0', () => sleep(costs[0]).then(() => Promise.all(calls.map((call) => call()))));
    return { run: () => inTurn(10, head), slow, selfMs: selfTimes(10) };
  },

  batching: ({ stage, sleep }, random) => {
    const { costs, slow, selfTimes } = plant(random, 3);
    const size = random(4, 16);
    const write = stage('s2', () => sleep(costs[2]));
    const collect = stage('s1', async (item: number) => {
      await sleep(costs[1] / size);
      if ((item + 1) % size === 0) await write();
    });
    const head = stage('s0', (item: number) => sleep(costs[0] / size).then(() => collect(item)));
    return { run: () => inTurn(size * 5, head), slow, selfMs: selfTimes(5) };
  },

  'a pool of workers': (sim, random) => {
    const { costs, slow, selfTimes } = plant(random);
    const head = asyncChain(sim, costs);
    return { run: () => Promise.all(times(random(2, 8), () => inTurn(6, head))), slow, selfMs: selfTimes(6) };
  },

  'a pool with a measured queue': ({ stage, sleep }, random) => {
    const [places, waves, light, heavy] = [random(1, 6), random(8, 20), random(1, 3), random(12, 30)];
    const limit = createLimit(places);
    const query = stage('query', () => sleep(heavy));
    const worker = stage('worker', () => sleep(light).then(query));
    const submit = stage('submit', () => limit(worker));
    const selfMs = { submit: (waves - 1) * (light + heavy), worker: waves * light, query: waves * heavy };
    return { run: () => Promise.all(times(places * waves, submit)), slow: 'query', selfMs };
  },

  'decorated Node streams under back-pressure': ({ sleep, registry }, random) => {
    const { costs, slow, selfTimes } = plant(random);
    const options = { objectMode: true, highWaterMark: random(1, 4) };
    const steps = costs.slice(0, -1).map((ms, index) => {
      class Step extends Transform {
        @Latency({ name: `s${index}`, registry })
        override _transform(item: unknown, _encoding: string, done: (error: null, item: unknown) => void) {
          void sleep(ms).then(() => done(null, item));
        }
      }
      return new Step(options);
    });
    class End extends Writable {
      @Latency({ name: `s${steps.length}`, registry })
      override _write(_item: unknown, _encoding: string, done: () => void) {
        void sleep(costs.at(-1)!).then(done);
      }
    }
    const run = () => pipeline([Readable.from(times(40, String)), ...steps, new End(options)]);
    return { run, slow, selfMs: selfTimes(40) };
  },
};

const WITNESSES: Record<string, () => Simulation> = {
  'with a critical path': createLoop,
  'by self time': createSimulation,
};
const CASES = Object.keys(SHAPES).flatMap((shape) => Object.keys(WITNESSES).map((witness) => [shape, witness]));

// Calls that start at fixed times, whatever they take, leave a run with little to gain. Only self time names one.
const HAS_NO_GAIN = 'a chain under steady concurrent load,with a critical path';

describe.each(CASES.filter((each) => each.join() !== HAS_NO_GAIN))('%s, %s', (shape, witness) => {
  test.each(times(5, (index) => index + 1))(
    'names the planted stage and finds the self times, seed %d',
    async (seed) => {
      const sim = WITNESSES[witness]();
      const { run, slow, selfMs } = SHAPES[shape](sim, createRandom(seed * 100 + shape.length));
      const profile = await sim.profile(run);
      expect(profile.bottleneck).toBe(slow);
      const found = figure(profile, 'selfMs');
      expect(Object.keys(found).sort()).toEqual(Object.keys(selfMs).sort());
      for (const [name, ms] of Object.entries(selfMs)) {
        expect(found[name]).toBeGreaterThanOrEqual(ms * 0.95);
        expect(found[name]).toBeLessThanOrEqual(ms * 1.05);
      }
    },
  );
});
