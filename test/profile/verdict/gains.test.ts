import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { instrument } from 'sinkmeter';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/streams';
import { experiment, inTurn, type Loop, loops, profileOf, type Program } from '../support/simulated-loop';
import { createLimit, createRandom, times } from '../support/simulation';

const discard = () => new Writable({ objectMode: true, write: (_item, _encoding, done) => done() });

function transforms(costs: Record<string, number>): Program {
  return ({ after, cost, registry }) => {
    const steps = Object.entries(costs).map(([name, ms]) => {
      const transform = (item, _encoding, done) => after(cost(`${name}._transform`, ms), () => done(null, item));
      const step = new Transform({ objectMode: true, highWaterMark: 2, transform });
      return instrument(step, { methods: ['_transform'], latency: { name, registry } });
    });
    return () => pipeline([Readable.from(times(60, String)), ...steps, discard()]);
  };
}

/** Starts each job from the end of the one before, in that one's context, as p-queue does. */
function createQueue() {
  const jobs: (() => Promise<void>)[] = [];
  return (job: () => Promise<void>) =>
    new Promise<void>((done) => {
      const run = () => job().then(() => (done(), jobs.shift(), void jobs[0]?.()));
      if (jobs.push(run) === 1) void run();
    });
}

const writesThroughQueue: Program = ({ waits }) => {
  const [fetch, write, queue] = [waits('fetch', 20), waits('write', 2), createQueue()];
  return () => loops(50, 4, () => fetch().then(() => queue(write)));
};

/** Two workers behind one port, with a queue that the thread cannot see. */
function createWorkers({ open, clock }: Loop) {
  const [port, freeAt] = [open('socket'), [0, 0]];
  return (ms: number) => {
    freeAt.sort((a, b) => a - b)[0] = Math.max(freeAt[0], clock.ms) + ms;
    return new Promise<void>((done) => port(freeAt[0] - clock.ms, done));
  };
}

/** Hands each connection on by callback, outside the context of the call that gets it, as node-postgres does. */
function createDatabase({ open }: Loop, size: number) {
  const free = times(size, () => open('socket', { sends: true }));
  const waiting: [ms: number, done: () => void][] = [];
  const pulse = () => {
    if (free.length === 0 || waiting.length === 0) return;
    const [connection, [ms, done]] = [free.pop()!, waiting.shift()!];
    connection(ms, () => (free.push(connection), pulse(), done()));
  };
  return (ms: number) => new Promise<void>((done) => (waiting.push([ms, done]), pulse()));
}

const CASES: [title: string, stage: string, cause: string, program: Program][] = [
  ['quick writes through a queue of one', 'write', 'concurrency', writesThroughQueue],
  [
    'queries through a pool of four',
    'query',
    'concurrency',
    ({ waits }) => {
      const [call, query, limit] = [waits('call', 30), waits('query', 10), createLimit(4)];
      return () => loops(40, 6, () => call().then(() => limit(query)));
    },
  ],
  [
    'two stages that are measured around one queue',
    'write',
    'concurrency',
    ({ stage, sleep, cost }) => {
      const queue = createQueue();
      const queued = (name: string, ms: number) => stage(name, async () => queue(() => sleep(cost(name, ms))));
      const [read, write] = [queued('read', 2), queued('write', 8)];
      return () => loops(6, 10, () => read().then(write));
    },
  ],
  ...[40, 6].map((logMs): [string, string, string, Program] => [
    `a log of ${logMs} ms that no one awaits`,
    'query',
    'waiting',
    ({ waits }) => {
      const [query, log] = [waits('query', 8), waits('log', logMs)];
      return () => inTurn(20, () => query().then(() => void log()));
    },
  ]),
  [
    'computing after an await',
    'score',
    'computing',
    ({ waits, stage, spend, cost }) => {
      const cache = waits('cache', 1);
      const score = stage('score', async () => spend((await cache(), cost('score', 5))));
      return () => loops(20, 5, score);
    },
  ],
  [
    'a full thread behind longer fetches',
    'parse',
    'computing',
    ({ waits, computes }) => {
      const [fetch, parse] = [waits('fetch', 100), computes('parse', 3)];
      return () => loops(50, 12, () => fetch().then(parse));
    },
  ],
  [
    'a full thread that two stages share, with waits that it hides',
    'parse',
    'computing',
    ({ waits, computes }) => {
      const [parse, lookUp, encode] = [computes('parse', 6), waits('lookUp', 50), computes('encode', 4)];
      return () => loops(16, 12, () => (parse(), lookUp().then(encode)));
    },
  ],
  [
    'rounds of Promise.all',
    'fetch',
    'concurrency',
    ({ waits, computes }) => {
      const [fetch, parse] = [waits('fetch', 50), computes('parse', 1)];
      return () => inTurn(4, () => Promise.all(times(20, () => fetch().then(parse))));
    },
  ],
  [
    'the slowest branch of a fan-out',
    'orders',
    'concurrency',
    ({ waits }) => {
      const calls = [waits('user', 6), waits('orders', 24), waits('offers', 14)];
      return () => loops(3, 10, () => Promise.all(calls.map((call) => call())));
    },
  ],
  [
    'the same inside a call',
    'orders',
    'concurrency',
    ({ waits, stage }) => {
      const calls = [waits('orders', 24), waits('offers', 14)];
      const page = stage('page', async () => Promise.all(calls.map((call) => call())));
      return () => loops(3, 10, page);
    },
  ],
  [
    'a loop beside a poller that never ends',
    'query',
    'concurrency',
    ({ waits }) => {
      const [poll, query] = [waits('poll', 7), waits('query', 10)];
      return () => (void inTurn(Infinity, poll), inTurn(20, query));
    },
  ],
  [
    'two calls that start together and are awaited in turn',
    'orders',
    'concurrency',
    ({ waits }) => {
      const [users, orders] = [waits('users', 20), waits('orders', 30)];
      return () =>
        loops(2, 30, async () => {
          for (const started of [orders(), users()]) await started;
        });
    },
  ],
  [
    'inserts behind a map of limited concurrency',
    'insert',
    'concurrency',
    ({ waits }) => {
      const [geocode, insert] = [waits('geocode', 24), waits('insert', 6)];
      return () => Readable.from(times(160, String)).map(geocode, { concurrency: 8 }).forEach(insert);
    },
  ],
  [
    'tokens that an interval hands out',
    'acquire',
    'waiting',
    ({ waits, stage, every, cost }) => {
      const [call, waiting] = [waits('call', 30), [] as (() => void)[]];
      const periodMs = cost('acquire', 10);
      const acquire = stage('acquire', async () => periodMs > 0 && new Promise<void>((go) => waiting.push(go)));
      return () => {
        if (periodMs > 0) every(periodMs, () => waiting.shift()?.());
        return loops(8, 20, () => acquire().then(call));
      };
    },
  ],
  [
    'a reply that comes in parts, on a handle that the call opened',
    'convert',
    'waiting',
    ({ waits, stage, open, cost }) => {
      const convert = stage('convert', () => {
        const pipe = open('socket');
        pipe(cost('convert', 29), () => undefined);
        return new Promise<void>((done) => pipe(cost('convert', 30), done));
      });
      const upload = waits('upload', 10);
      return () => inTurn(6, () => convert().then(upload));
    },
  ],
  [
    'a loop that ends with an unmeasured step, beside a poller',
    'query',
    'concurrency',
    ({ waits, sleep }) => {
      const [poll, query] = [waits('poll', 7), waits('query', 10)];
      return () => (void inTurn(Infinity, poll), inTurn(30, query).then(() => sleep(9)));
    },
  ],
  ['Transforms of 8 and 6 ms', 'first._transform', 'concurrency', transforms({ first: 8, second: 6 })],
  ['Transforms of 3 and 9 ms', 'second._transform', 'concurrency', transforms({ first: 3, second: 9 })],
  [
    'a rate limiter, whose waits are shorter than the calls',
    'throttle',
    'waiting',
    ({ stage, sleep, cost, clock }) => {
      let next = 0;
      const throttle = stage('throttle', () => {
        const turn = Math.max(next, clock.ms);
        next = turn + cost('throttle', 16);
        return sleep(turn - clock.ms);
      });
      const call = stage('call', (index: number) => sleep(9 + (index % 3)));
      return () => inTurn(100, (index) => throttle().then(() => call(index)));
    },
  ],
  [
    "hashes that fill libuv's pool, and reads that queue for it",
    'hash',
    'concurrency',
    ({ stage, inPool, cost }) => {
      const hash = stage('hash', () => inPool(cost('hash', 20)));
      const read = stage('read', () => inTurn(4, () => inPool(0.25)));
      return () => loops(8, 6, () => read().then(hash));
    },
  ],
  [
    'a worker pool, whose calls are quicker than the fetches',
    'resize',
    'concurrency',
    (loop) => {
      const workers = createWorkers(loop);
      const [fetch, resize] = [loop.waits('fetch', 36), loop.stage('resize', () => workers(loop.cost('resize', 8)))];
      return () => loops(14, 20, () => fetch().then(resize));
    },
  ],
];

test.each(CASES)(
  '%s: names %s, for %s, and predicts what an experiment finds',
  async (_title, stage, cause, program) => {
    const { bottleneck, verdict } = await profileOf(program);
    const truth = await experiment(program, stage);
    expect([bottleneck, verdict.cause]).toEqual([stage, cause]);
    expect(verdict.gain!.of).toBe('run');
    expect(verdict.gain!.ifHalved).toBeCloseTo(truth.ifHalved, 1);
    expect(verdict.gain!.ifFree).toBeCloseTo(truth.ifFree, 1);
  },
);

test('the text says why, what would help, the gain and what limits next', async () => {
  expect((await profileOf(writesThroughQueue)).verdict).toMatchObject({
    next: 'fetch',
    text: 'write is the bottleneck. It runs one call at a time, back to back. Making it twice as fast, or running two at once if what it waits for can take them, would shorten the run by about 48%. If it took no time at all, it would save about 81%, and fetch would then be the bottleneck.',
  });
});

test('a step that is close behind leaves little to gain, so both are named and neither is the bottleneck', async () => {
  const profile = await profileOf(transforms({ first: 20, second: 19 }));
  expect(profile).not.toHaveProperty('bottleneck');
  expect(profile.verdict).toMatchObject({ kind: 'even', candidates: ['first._transform', 'second._transform'] });
});

test('stages with nearly the same gain are candidates', async () => {
  const { verdict } = await profileOf(({ waits }) => {
    const [a, b, c] = [waits('a', 9), waits('b', 10), waits('c', 1)];
    return () => inTurn(5, () => a().then(b).then(c));
  });
  expect(verdict).toEqual({
    kind: 'even',
    candidates: ['b', 'a'],
    text: 'No stage stands out. Making one twice as fast would shorten the run by about 25% for b and 23% for a.',
  });
});

test('quick queries that queue for a pool are not blamed for the slow ones that fill it', async () => {
  const program: Program = (loop) => {
    const database = createDatabase(loop, 2);
    const query = (name: string, ms: number) => loop.stage(name, async () => database(loop.cost(name, ms)));
    const [quick, report] = [query('quick', 1), query('report', 12)];
    return () => loops(10, 10, () => inTurn(3, quick).then(report));
  };
  const [{ bottleneck, verdict }, truth] = [await profileOf(program), await experiment(program, 'report')];
  expect([bottleneck, verdict.cause]).toEqual(['report', 'concurrency']);
  expect(Math.abs(verdict.gain!.ifHalved - truth.ifHalved)).toBeLessThan(0.06);
});

test('requests that share one socket side by side are in no queue', async () => {
  const { bottleneck } = await profileOf(({ open, stage, sleep }) => {
    const [socket, random] = [open('socket', { sends: true }), createRandom(1)];
    const get = stage('get', () => new Promise<void>((done) => socket(4, done)));
    const call = stage('call', () => sleep(random(20, 40)));
    return () => loops(30, 10, () => call().then(get).then(get));
  });
  expect(bottleneck).toBe('call');
});

test('a generator that sleeps before each value is no poll', async () => {
  const { bottleneck } = await profileOf(({ stage, sleep, waits }) => {
    const cursor = stage('cursor', async function* () {
      for (const row of times(40, String)) yield await sleep(8).then(() => row);
    });
    const send = waits('send', 14);
    const work = async (shared: AsyncIterable<string>) => {
      for await (const row of shared) await send().then(() => row);
    };
    return () => Promise.all(Array(4).fill(cursor()).map(work));
  });
  expect(bottleneck).toBe('cursor');
});

test('concurrent calls whose lengths vary are not taken for a rate limiter', async () => {
  const { bottleneck } = await profileOf(({ stage, sleep, waits }) => {
    const [random, query, limit] = [createRandom(1), waits('query', 8), createLimit(2)];
    const call = stage('call', () => sleep(random(1, 60)));
    return () => loops(16, 20, () => call().then(() => limit(query)));
  });
  expect(bottleneck).toBe('query');
});

describe('code that polls for other work', () => {
  const polling = (measured: boolean) =>
    profileOf(({ waits, stage, sleep }) => {
      let done = false;
      const poll = async () => {
        while (!done) await sleep(7);
      };
      const [work, drain] = [waits('work', 200), measured ? stage('drain', poll) : poll];
      return () => (void work().then(() => (done = true)), drain());
    });

  test('is passed over if it is unmeasured', async () => {
    expect((await polling(false)).bottleneck).toBe('work');
  });

  test('leaves two candidates if it is a stage', async () => {
    expect((await polling(true)).verdict).toEqual({
      kind: 'even',
      candidates: ['work', 'drain'],
      text: 'No stage is named: drain sleeps in a loop. If it polls for work, which is at work 99% of the time, then that is the one to fix.',
    });
  });
});

test('an unmeasured step between monitors is named as their segment', async () => {
  const { verdict } = await profileOf(({ spend, registry }) => {
    const step = (ms: number) =>
      new Transform({ objectMode: true, transform: (item, _encoding, done) => done(null, (spend(ms), item)) });
    const [read, enrich] = [
      { name: 'read', registry },
      { name: 'enrich', registry },
    ];
    return () =>
      pipeline(
        Readable.from(times(50, String)),
        throughputMonitor(read),
        step(3),
        latencyMonitor(step(1), enrich),
        discard(),
      );
  });
  expect(verdict).toMatchObject({ kind: 'segment', after: 'read', before: 'enrich', cause: 'computing' });
  expect(verdict.gain!.ifHalved).toBeCloseTo(0.375, 1);
});
