import {
  BehaviorSubject,
  connectable,
  defer,
  firstValueFrom,
  from,
  map,
  Observable,
  of,
  Subject,
  take,
  throwError,
  toArray,
} from 'rxjs';
import { createReturning } from './returning';

test('an Observable stays cold, and each subscription is a call', async () => {
  const { call, clock, items, latency } = createReturning();
  const start = jest.fn(() => (clock.advance(5), of(1, 2)));
  const result = call(() => defer(start));
  expect([start.mock.calls.length, items()?.received, result instanceof Observable]).toEqual([0, 0, true]);
  clock.advance(1000);
  const doubled = result.pipe(
    map((n) => n * 2),
    toArray(),
  );
  expect([await firstValueFrom(doubled), await firstValueFrom(from(result))]).toEqual([[2, 4], 1]);
  await result.forEach(() => {});
  expect(items()).toMatchObject({ processed: 3, inFlight: 0 });
  expect(latency()).toMatchObject({ count: 3, sumMs: 15 });
});

test('an error reaches the subscriber, and is a failure', async () => {
  const { call, items } = createReturning();
  await expect(firstValueFrom(call(() => throwError(() => new Error('no'))))).rejects.toThrow('no');
  expect(items()).toMatchObject({ processed: 0, failed: 1 });
});

test('unsubscribing ends the call and tears the source down once', () => {
  const { call, clock, items, latency } = createReturning();
  const teardown = jest.fn();
  const subscription = call(() => new Observable(() => teardown)).subscribe();
  clock.advance(8);
  expect(items()?.inFlight).toBe(1);
  subscription.unsubscribe();
  expect([teardown.mock.calls.length, items()?.processed, latency()?.sumMs]).toEqual([1, 1, 8]);
});

test("an endless synchronous source still stops at take, and 'emitted' counts its values", () => {
  const { call, items } = createReturning({ count: 'emitted' });
  let made = 0;
  const endless = new Observable<number>((subscriber) => {
    while (!subscriber.closed && made < 100) subscriber.next(++made);
  });
  call(() => endless)
    .pipe(take(3))
    .subscribe();
  expect([made, items()?.processed, items()?.inFlight]).toEqual([3, 3, 0]);
});

test('a Subject is still one', () => {
  const { call, items } = createReturning();
  const original = new BehaviorSubject(1);
  const subject = call(() => original);
  const seen: number[] = [];
  subject.subscribe((value) => seen.push(value));
  subject.next(2);
  original.next(3);
  subject.complete();
  expect([seen, subject.value, subject instanceof Subject]).toEqual([[1, 2, 3], 3, true]);
  expect(items()).toMatchObject({ processed: 1, inFlight: 0 });
});

test('a Subject comes back as the same object, so that the program finds it in its own lists', () => {
  const [inner, outer] = [createReturning(), createReturning()];
  const clients = new Set<Subject<number>>();
  const client = outer.call(() => inner.call(() => [...clients.add(new Subject())][0]!));
  const seen: number[] = [];
  const subscription = client.pipe(map((n) => n * 2)).subscribe((value) => seen.push(value));
  client.next(1);
  inner.clock.advance(7);
  subscription.unsubscribe();
  expect([clients.delete(client), seen, client.observed]).toEqual([true, [2], false]);
  expect([inner.latency()?.sumMs, outer.items()?.processed, Object.hasOwn(client, 'subscribe')]).toEqual([7, 1, false]);
});

test('calls that return one Subject take a subscription each, and other subscribers are not counted', () => {
  const { call, items, warnings } = createReturning();
  const events = new Subject<number>();
  const results = Array.from({ length: 100 }, () => call(() => events));
  for (const result of [...results, events, events]) result.subscribe({ error() {} });
  expect(items()).toMatchObject({ received: 100, inFlight: 100 });
  events.error(new Error('lost'));
  expect([items()?.failed, items()?.inFlight, warnings]).toEqual([100, 0, []]);
});

test.each([
  ['a Subject', () => new Subject()],
  ['a connectable', () => connectable(of(1))],
])('%s that nobody subscribes to is no silent zero', (_kind, make) => {
  const { call, registry, lines, warnings } = createReturning();
  call(make).subscribe().unsubscribe();
  call(make);
  registry.flush();
  expect(warnings).toEqual([expect.stringContaining('a hot Observable that nobody subscribed to')]);
  expect(lines[0]).toMatch(/Processed 1 .*1 call not followed/);
});

test('an object that seems to have every method is a plain value, and none is called', () => {
  const { call, items } = createReturning();
  const member = jest.fn();
  const mock = new Proxy({}, { get: (_target, key) => (key === 'then' ? undefined : member) });
  expect([call(() => mock) === mock, member.mock.calls, items()?.processed]).toEqual([true, [], 1]);
});
