import { AsyncResource } from 'node:async_hooks';
import { lastValueFrom, Observable, tap } from 'rxjs';
import { instrument, Latency, LatencyTracker, Throughput, ThroughputSink } from 'sinkmeter';
import { createSimulation, figure, times } from './support/simulation';

let { stage, sleep, spend, profile, registry } = createSimulation();
beforeEach(() => void ({ stage, sleep, spend, profile, registry } = createSimulation()));

describe('self time', () => {
  test('nested sinks each keep their own time, across await', async () => {
    @Throughput({ registry })
    @Latency({ registry })
    class Outer {
      async send() {
        await sleep(1);
        await inner.send(undefined);
        await sleep(2);
      }
    }
    const inner = new ThroughputSink({ send: () => sleep(20) }, { name: 'inner', registry });
    const result = await profile(async () => {
      for (let item = 0; item < 5; item++) await new Outer().send();
    });
    expect(figure(result, 'selfMs')).toEqual({ 'Outer.send': 15, inner: 100 });
    expect(figure(result, 'totalMs')).toEqual({ 'Outer.send': 115, inner: 100 });
    expect(result.edges).toEqual([{ from: 'Outer.send', to: 'inner', calls: 5 }]);
    expect(result).toMatchObject({ version: 1, wallMs: 115, measuredMs: 115, bottleneck: 'inner' });
  });

  test('a call that enters an async scope from before the profile stays the caller of what follows', async () => {
    const older = new AsyncResource('older');
    const child = stage('child', () => spend(1));
    const parent = stage('parent', () => (child(), older.runInAsyncScope(() => undefined), child()));
    expect((await profile(async () => parent())).edges).toMatchObject([{ from: 'parent', to: 'child', calls: 2 }]);
  });

  test('a hundred parallel calls of 10 ms are 10 ms', async () => {
    const work = stage('work', () => sleep(10));
    expect((await profile(() => times(100, work))).stages).toMatchObject([{ calls: 100, selfMs: 10 }]);
  });

  test('a parent waits until the last of its parallel children ends', async () => {
    const [short, long] = [stage('short', () => sleep(10)), stage('long', () => sleep(30))];
    const parent = stage('parent', () => Promise.all([short(), long()]).then(() => sleep(5)));
    expect(figure(await profile(parent), 'selfMs')).toEqual({ parent: 5, short: 10, long: 30 });
  });

  test('recursion counts each moment once', async () => {
    const leaf = stage('leaf', () => sleep(7));
    const walk = stage('walk', async (depth: number): Promise<void> => {
      await sleep(2);
      await (depth === 0 ? leaf() : walk(depth - 1));
    });
    const result = await profile(() => walk(4));
    expect(result.stages[0]).toMatchObject({ calls: 5, selfMs: 10, totalMs: 17 });
    expect(result.edges).toContainEqual({ from: 'walk', to: 'walk', calls: 4 });
  });

  test('stages that call each other keep their own time', async () => {
    const ping = stage('ping', (left: number): unknown => (spend(1), pong(left)));
    const pong = stage('pong', (left: number): unknown => (spend(3), left > 0 && ping(left - 1)));
    expect(figure(await profile(() => ping(2)), 'selfMs')).toEqual({ ping: 3, pong: 9 });
  });

  test('a parent was not waiting on a child that outlives it', async () => {
    const child = stage('child', () => sleep(100));
    const parent = stage('parent', () => (void child(), sleep(10)));
    const top = stage('top', () => parent().then(() => sleep(4)));
    expect(figure(await profile(top), 'selfMs')).toEqual({ top: 4, parent: 10, child: 100 });
  });

  test('overlapping parents that children outlive are not added up', async () => {
    const child = stage('child', () => sleep(100));
    const parent = stage('parent', () => (void child(), sleep(10)));
    const result = await profile(() => times(5, (index) => sleep(index * 4).then(parent)));
    expect(figure(result, 'selfMs')).toEqual({ parent: 26, child: 116 });
  });

  test('a call made after its parent has ended has the edge, and takes no time from anyone', async () => {
    const flush = stage('flush', () => sleep(8));
    const send = stage('send', () => (spend(1), void sleep(50).then(flush)));
    const result = await profile(send);
    expect(figure(result, 'selfMs')).toEqual({ send: 1, flush: 8 });
    expect(result.edges).toEqual([{ from: 'send', to: 'flush', calls: 1 }]);
  });

  test('work between starting children and awaiting them belongs to the parent', async () => {
    const child = stage('child', () => sleep(20));
    const parent = stage('parent', async () => {
      const started = times(3, () => (spend(2), child()));
      spend(1);
      await Promise.all(started);
    });
    expect(figure(await profile(parent), 'selfMs').parent).toBe(7);
  });

  test('a failed call ends like any other', async () => {
    const fault = new Error('no');
    const child = stage('child', () => {
      spend(4);
      throw fault;
    });
    const parent = stage('parent', () => (expect(child).toThrow(fault), spend(1)));
    const result = await profile(parent);
    expect(figure(result, 'selfMs')).toEqual({ parent: 1, child: 4 });
    expect(figure(result, 'failed')).toEqual({ parent: 0, child: 1 });
  });

  test('a call is no parent of what comes after it, whether it returns or throws', async () => {
    const [first, next] = [stage('first', (fails: boolean) => fails && JSON.parse('')), stage('next', () => sleep(1))];
    const result = await profile(async () => {
      first(false);
      await next();
      expect(() => first(true)).toThrow();
      await next();
    });
    expect(result.edges).toEqual([]);
  });

  test('a timer is a stage below the call that starts it', async () => {
    const tracker = new LatencyTracker({ name: 'query', registry });
    const parent = stage('parent', async () => {
      await sleep(1);
      using _timer = tracker.startTimer();
      await sleep(9);
    });
    expect(figure(await profile(parent), 'selfMs')).toEqual({ parent: 1, query: 9 });
  });
});

describe('kinds of result', () => {
  test('a generator belongs to whoever steps it, and stands still between steps', async () => {
    const read = stage(
      'read',
      async function* () {
        for (let row = 0; row < 3; row++) yield await sleep(10);
      },
      { count: 'emitted' },
    );
    const consume = stage('consume', async (rows: AsyncIterable<void>) => {
      for await (const row of rows) await sleep(2).then(() => row);
    });
    const result = await profile(() => consume(read()));
    expect(figure(result, 'selfMs')).toEqual({ read: 30, consume: 6 });
    expect(result.edges).toEqual([{ from: 'consume', to: 'read', calls: 1 }]);
    expect(result.stages[0]).toMatchObject({ name: 'read', calls: 1, items: 3, latency: { maxMs: 30 } });
  });

  test('a lazy result that is never started is no call, and keeps no one waiting', async () => {
    const query = stage('query', () => ({ then: (done: () => void) => sleep(50).then(done) }));
    const parent = stage('parent', () => (query(), sleep(5)));
    const result = await profile(parent);
    expect(figure(result, 'selfMs')).toEqual({ parent: 5 });
    expect(result.edges).toEqual([]);
  });

  test('a lazy result counts from when it is awaited', async () => {
    const query = stage('query', () => ({ then: (done: () => void) => sleep(50).then(done) }));
    const parent = stage('parent', async () => {
      const built = query();
      await sleep(5);
      await built;
    });
    const result = await profile(parent);
    expect(figure(result, 'selfMs')).toEqual({ parent: 5, query: 50 });
    expect(result.edges).toEqual([{ from: 'parent', to: 'query', calls: 1 }]);
  });

  test("a subscriber's work is not the Observable's", async () => {
    const source = stage(
      'source',
      () =>
        new Observable((subscriber) => {
          void sleep(10).then(() => (subscriber.next(1), subscriber.next(2), subscriber.complete()));
        }),
    );
    const save = stage('save', () => spend(3));
    const parent = stage('parent', () => lastValueFrom(source().pipe(tap(() => (spend(1), save())))));
    const result = await profile(parent);
    expect(figure(result, 'selfMs')).toEqual({ parent: 2, source: 10, save: 6 });
    expect(result.edges.map(({ from }) => from)).toEqual(['parent', 'parent']);
  });

  test("what a callback calls is the caller's doing", async () => {
    const write = instrument((done: () => void) => void sleep(10).then(done), {
      latency: { name: 'write', registry, callback: true },
    });
    const next = stage('next', () => spend(2));
    const parent = stage('parent', () => new Promise((resolve) => write(() => resolve(next()))));
    const result = await profile(parent);
    expect(figure(result, 'selfMs')).toEqual({ parent: 0, write: 10, next: 2 });
    expect(result.edges).toContainEqual({ from: 'parent', to: 'next', calls: 1 });
  });

  test('the caller goes on after a call that calls back at once', async () => {
    const write = instrument((done: () => void) => (spend(10), done()), {
      latency: { name: 'write', registry, callback: true },
    });
    const parent = stage('parent', () => [1, 2, 3].forEach(() => write(() => spend(1))));
    const result = await profile(parent);
    expect(figure(result, 'selfMs')).toEqual({ parent: 3, write: 30 });
    expect(result.edges).toEqual([{ from: 'parent', to: 'write', calls: 3 }]);
  });
});
