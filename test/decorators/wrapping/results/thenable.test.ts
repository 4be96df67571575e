import knex from 'knex';
import { hooksSurviveStackOverflow } from '../../../../src/platform/stack-overflow';
import { deferred, settled } from '../../../support/rig';
import { createReturning } from './returning';

/** Runs anew at every `then`, as a Knex or Mongoose query does. */
class Query<T> {
  runs = 0;
  constructor(private readonly work: () => Promise<T>) {}
  exec() {
    this.runs++;
    return this.work();
  }
  then(onValue?: (value: T) => unknown, onError?: (error: unknown) => unknown) {
    return this.exec().then(onValue, onError);
  }
  catch(onError: (error: unknown) => unknown) {
    return this.exec().catch(onError);
  }
  finally(action: () => void) {
    return this.exec().finally(action);
  }
}

test('a query comes back as the same object, and neither runs nor counts until the caller starts it', async () => {
  const { call, clock, items, latency } = createReturning();
  const work = deferred<string>();
  const query = new Query(() => work.promise);
  expect(call(() => query)).toBe(query);
  await settled();
  expect([query.runs, items()?.received, Object.keys(query)]).toEqual([0, 0, ['work', 'runs']]);

  clock.advance(1000);
  const awaited = (async () => await query)();
  await settled();
  expect(items()?.inFlight).toBe(1);
  clock.advance(25);
  work.resolve('rows');
  expect([await awaited, query.runs]).toEqual(['rows', 1]);
  expect(items()).toMatchObject({ processed: 1, elapsedMs: 25 });
  expect(latency()).toMatchObject({ count: 1, sumMs: 25 });
  expect(Object.getOwnPropertyNames(query)).toEqual(['work', 'runs']);
});

test.each([
  ['then', (query: Query<never>) => query.then(() => 'value')],
  ['exec', (query: Query<never>) => query.exec()],
  ['finally', (query: Query<never>) => query.finally(() => {})],
  ['catch', (query: Query<never>) => query.catch((error) => Promise.reject(error))],
])('starting it by %s runs it once, and its failure counts', async (_name, start) => {
  const { call, items } = createReturning();
  const query = call(() => new Query<never>(() => Promise.reject(new Error('no table'))));
  await expect(start(query)).rejects.toThrow('no table');
  expect([query.runs, items()?.failed, items()?.inFlight]).toEqual([1, 1, 0]);
});

test('a query that passes through two measured methods runs once and counts in both', async () => {
  const [inner, outer] = [createReturning(), createReturning()];
  const query = outer.call(() => inner.call(() => new Query(async () => 1)));
  expect([await query, query.runs, inner.items()?.processed, outer.items()?.processed]).toEqual([1, 1, 1, 1]);
});

test('a real Knex builder can still be refined, and runs once', async () => {
  const { call, items } = createReturning();
  const db = knex({ client: 'pg' });
  const ran: string[] = [];
  db.client.runner = (builder: object) => ({ run: async () => ran.push(String(builder)) });
  await call(() => db('orders').select('id')).where('id', 7);
  expect(ran).toEqual(['select "id" from "orders" where "id" = 7']);
  expect(items()?.processed).toBe(1);
});

test('a frozen thenable is left alone, with a warning that its time is not seen', async () => {
  const { call, items, warnings } = createReturning();
  const frozen = Object.freeze({ then: (resolve: (value: number) => void) => resolve(1) });
  expect(await call(() => frozen)).toBe(1);
  expect(items()).toMatchObject({ processed: 1, inFlight: 0 });
  expect(warnings).toEqual([
    expect.stringContaining('such calls end when their method returns: its then method cannot'),
  ]);
});

test('one query that is returned without end piles nothing up', async () => {
  const { call, warnings } = createReturning();
  const query = new Query(async () => 'rows');
  for (let turn = 0; turn < 50_000; turn++) call(() => query);
  expect([await query, query.runs, warnings.length]).toEqual(['rows', 1, 1]);
});

test.each(['execute', 'run'] as const)(
  'a query that is started by %s() counts, with a promise or without',
  async (name) => {
    const { call, items } = createReturning();
    const rows = Promise.resolve('rows');
    const query = <T>(result: T) => call(() => ({ then: jest.fn(), execute: () => result, run: () => result }));
    expect([query(rows)[name]() === rows, query('rows')[name]()]).toEqual([true, 'rows']);
    await settled();
    expect(items()).toMatchObject({ processed: 2, inFlight: 0 });
  },
);

test("the time of the caller's finally handler is not the call's", async () => {
  const { call, clock, latency } = createReturning();
  const work = deferred();
  const { promise } = work;
  const result = call(() => ({ then: promise.then.bind(promise), finally: promise.finally.bind(promise) }));
  const ended = result.finally(() => clock.advance(1000));
  clock.advance(5);
  work.resolve();
  await ended;
  expect(latency()).toMatchObject({ count: 1, sumMs: 5 });
});

test('a query that is run in another way is warned of, with the remedy', () => {
  const { call, registry, lines, warnings } = createReturning();
  call(() => ({ then: jest.fn(), stream() {} })).stream();
  registry.flush();
  expect(warnings).toEqual([expect.stringContaining('Measure an async method that awaits the result')]);
  expect(lines[0]).toContain('1 call not followed');
});

/** Runs already, as the ResultAsync of neverthrow does. */
class Holder<T> {
  constructor(readonly promise: Promise<T>) {}
  then(onValue: (value: T) => unknown, onError: (error: unknown) => unknown) {
    return this.promise.then(onValue, onError);
  }
}

// Only the promise hook can tell that a call has made a promise.
const withHook = hooksSurviveStackOverflow() ? test : test.skip;

withHook('a thenable that holds the promise of its work is timed from the call, however it is used', async () => {
  const { call, clock, latency, warnings } = createReturning();
  const holder = call(() => new Holder(settled()));
  clock.advance(40);
  await holder.promise;
  clock.advance(1000);
  await holder;
  expect([latency()?.count, latency()?.sumMs, warnings, Reflect.ownKeys(holder)]).toEqual([1, 40, [], ['promise']]);
});

test('a query that holds an older promise, such as that of its connection, is still lazy', async () => {
  const { call, items } = createReturning();
  const connected = Promise.resolve();
  for (let turn = 0; turn < 20; turn++) call(() => new Holder(connected));
  await settled();
  expect(items()?.received).toBe(0);
});

withHook.each([
  [0, []],
  [500, [expect.stringContaining('may have run before it was awaited')]],
])('a thenable that hides a promise and is awaited after %d ms gives the warnings %j', async (ms, expected) => {
  const { call, clock, items, warnings } = createReturning();
  const hiding = call(() => {
    const work = settled();
    return { then: (onValue: () => void) => work.then(onValue) };
  });
  clock.advance(ms);
  await hiding;
  expect([items()?.processed, warnings]).toEqual([1, expected]);
});

test("a library that copies a thenable's own members to a promise does not break that promise", async () => {
  const { call } = createReturning();
  const query = call(() => new Query(async () => 'rows'));
  expect(await Object.defineProperties(Promise.resolve('copy'), Object.getOwnPropertyDescriptors(query)).catch()).toBe(
    'copy',
  );
  expect(query.runs).toBe(0);
});
