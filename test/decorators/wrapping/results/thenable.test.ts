import knex from 'knex';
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
  const { call, clock, items, latency, registry, lines } = createReturning();
  const work = deferred<string>();
  const query = new Query(() => work.promise);
  expect(call(() => query)).toBe(query);
  await settled();
  registry.flush();
  expect([query.runs, items()?.received, lines, Object.keys(query)]).toEqual([0, 0, [], ['work', 'runs']]);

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
