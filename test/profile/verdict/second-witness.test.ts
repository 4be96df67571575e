import { experiment, inTurn, type Loop, loops, profileOf, type Program } from '../support/simulated-loop';
import { createRandom, figure, times } from '../support/simulation';

/** A server that takes one request at a time. Each client has its own socket, so no queue shows in this process. */
function createServer({ open, clock }: Loop) {
  let freeAt = 0;
  return (ms: number) => {
    freeAt = Math.max(freeAt, clock.ms) + ms;
    return new Promise<void>((done) => open('socket', { sends: true })(freeAt - clock.ms, done));
  };
}

/** A lock in a server, which answers a waiter 0.5 ms after the holder has let go. */
function createLock({ open }: Loop) {
  const waiting: (() => void)[] = [];
  const sockets = times(8, () => open('socket', { sends: true }));
  const take = (client: number) =>
    new Promise<void>((done) => {
      if (waiting.push(() => sockets[client](0.5, done)) === 1) waiting[0]();
    });
  return { take, release: () => (waiting.shift(), waiting[0]?.()) };
}

function underLock(costs: Record<string, number>): Program {
  return (loop) => {
    const { take, release } = createLock(loop);
    const lock = loop.stage('lock', take);
    const steps = Object.entries(costs).map(([name, ms]) => (name === 'sign' ? loop.computes : loop.waits)(name, ms));
    const transaction = (client: number) => lock(client).then(() => inTurn(steps.length, (step) => steps[step]()));
    return () => Promise.all(times(6, (client) => inTurn(8, () => transaction(client).then(release))));
  };
}

const CASES: [title: string, stage: string, program: Program][] = [
  ['a lock whose holder calls a service', 'charge', underLock({ charge: 14 })],
  ['a lock whose holder computes', 'sign', underLock({ sign: 8, save: 3 })],
  ['a lock whose slowest step is not its last', 'total', underLock({ total: 12, notify: 4 })],
  [
    'quick commands behind slow ones in a single-threaded server',
    'rank',
    (loop) => {
      const server = createServer(loop);
      const command = (name: string, ms: number) => loop.stage(name, () => server(loop.cost(name, ms)));
      const [get, rank] = [command('get', 0.5), command('rank', 10)];
      return () => Promise.all(times(6, (client) => inTurn(32, (step) => ((step + client) % 4 ? get() : rank()))));
    },
  ],
  [
    'a heartbeat beside calls that vary widely',
    'search',
    ({ stage, sleep, cost, waits }) => {
      const [random, heartbeat] = [createRandom(2), waits('heartbeat', 13)];
      const lengths = times(80, () => random(1, 8) ** 2);
      const search = stage('search', () => sleep(cost('search', lengths.pop()!)));
      return () => (void inTurn(Infinity, heartbeat), loops(4, 20, search));
    },
  ],
  ...[0, 6].map((pauseMs): [string, string, Program] => [
    `a poller with pauses of ${pauseMs} ms, which is told to stop and then awaited`,
    'insert',
    ({ waits, sleep }) =>
      async () => {
        const [poll, insert] = [waits('poll', 13), waits('insert', 10)];
        let done = false;
        const polling = (async () => {
          while (!done) await poll().then(() => sleep(pauseMs));
        })();
        await inTurn(60, insert);
        done = true;
        await polling;
      },
  ]),
  [
    'a consumer with a short backlog, which is awaited after its producer',
    'consume',
    ({ waits }) =>
      async () => {
        const [produce, consume] = [waits('produce', 8), waits('consume', 9.5)];
        let queue = Promise.resolve();
        await inTurn(100, () => produce().then(() => void (queue = queue.then(consume))));
        await queue;
      },
  ],
  [
    'a cursor that reads ahead, and passes each reply on through an immediate',
    'gzip',
    ({ open, stage, computes, immediately }) => {
      const [socket, gzip] = [open('socket', { sends: true }), computes('gzip', 9)];
      const read = stage('read', () => new Promise<void>((done) => socket(2, () => immediately(done))));
      return async () => {
        let next = read();
        await inTurn(40, () => next.then(() => ((next = read()), gzip())));
        await next;
      };
    },
  ],
];

test.each(CASES)('%s: names %s, and predicts what an experiment finds', async (_title, stage, program) => {
  const [{ bottleneck, verdict }, truth] = [await profileOf(program), await experiment(program, stage)];
  expect([bottleneck, verdict.gain?.of]).toEqual([stage, 'run']);
  expect(Math.abs(verdict.gain!.ifHalved - truth.ifHalved)).toBeLessThan(0.05);
  expect(Math.abs(verdict.gain!.ifFree - truth.ifFree)).toBeLessThan(0.1);
});

test('the critical shares give the time in a hidden queue to the stage that causes it', async () => {
  const { stages, wallMs } = await profileOf(underLock({ charge: 14 }));
  const { lock, charge } = figure({ stages }, 'criticalMs') as Record<string, number>;
  // Each of the 48 transactions takes 0.5 ms to get the free lock.
  expect(lock).toBeCloseTo(24, 0);
  expect(lock + charge).toBeCloseTo(wallMs);
});

test('requests that wait for a shared token point to its refresh', async () => {
  const { bottleneck, verdict } = await profileOf(({ open, stage, waits }) => {
    const [upstream, forward, connection] = [open('socket', { sends: true }), waits('forward', 3), open('request')];
    const refresh = stage('refresh', () => new Promise<void>((done) => upstream(35, done)));
    let [token, uses] = [Promise.resolve(), 0];
    const getToken = stage('getToken', async () => void (await (uses++ % 12 === 0 ? (token = refresh()) : token)));
    return () => loops(4, 12, () => new Promise((done) => connection(1, () => done(getToken().then(forward)))));
  });
  expect([bottleneck, verdict.gain?.of]).toEqual(['refresh', 'call']);
});

describe('work that comes at a fixed pace', () => {
  /** Sends 30 lines on one socket, so many milliseconds apart. */
  const feed = ({ open }: Loop, everyMs: number, listener: () => void, reused = false) => {
    const socket = open('socket', reused ? { members: { handle: { bytesWritten: 90 } } } : { sends: true });
    // The lines are scheduled together, so nothing is sent between two of them.
    times(30, (line) => socket(everyMs * (line + 1), listener));
  };
  const reading =
    (everyMs: number, reused = false): Program =>
    (loop) => {
      const store = loop.waits('store', 8);
      let [unread, wake] = [0, () => {}];
      return () => {
        feed(loop, everyMs, () => (unread++, wake()), reused);
        return inTurn(30, async () => {
          if (unread === 0) await new Promise<void>((done) => (wake = done));
          unread--;
          await store();
        });
      };
    };
  const listening: Program = (loop) => () => {
    const store = loop.waits('store', 8);
    let left = 30;
    return new Promise((done) => feed(loop, 20, () => void store().then(() => --left === 0 && done(undefined))));
  };
  const scheduled: Program = ({ stage, sleep, clock }) => {
    const store = stage('store', (round: number) => sleep(7 + (round % 3)));
    return () => inTurn(30, (round) => store(round).then(() => sleep(20 * (round + 1) - clock.ms)));
  };

  test.each([
    ['a loop that reads a feed', reading(20)],
    ['the same on a socket that an agent has kept alive', reading(20, true)],
    ['a listener on a feed', listening],
    ['a loop on a schedule', scheduled],
  ])('leaves %s nothing to gain, and gives its headroom', async (_title, program) => {
    const { verdict, criticalPath } = await profileOf(program);
    expect(criticalPath!.of).toBe('run');
    expect(verdict.headroom).toBeCloseTo(2.5, 1);
    expect(verdict.text).toMatch(/^No stage would shorten the run/);
  });

  test('gives an awaited stage its share of the run, although that is not worth saving', async () => {
    expect((await profileOf(reading(20))).stages[0].criticalMs).toBe(240);
  });

  test('has a bottleneck once the program falls behind', async () => {
    expect((await profileOf(reading(2))).bottleneck).toBe('store');
  });

  test('is not what a loop has that pauses for the same time after each round', async () => {
    const pausing: Program = ({ waits, sleep }) => {
      const store = waits('store', 14);
      return () => inTurn(30, () => store().then(() => sleep(6)));
    };
    const { verdict } = await profileOf(pausing);
    expect(verdict.gain!.ifFree).toBeCloseTo(0.7);
    expect(verdict.text).toContain(
      'If the unmeasured waits are for work that comes at its own pace, it saves nothing.',
    );
  });
});
