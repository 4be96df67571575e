import { firstValueFrom, Observable, Subject, take, toArray } from 'rxjs';
import { runWith, toObserver } from 'sinkmeter/sinks';
import { settled } from '../../support/rig';
import { boom, failing, sourceOf } from '../fixtures';

test('toObserver passes the elements and the completion to a Subject', async () => {
  const subject = new Subject();
  const all = firstValueFrom(subject.pipe(toArray()));
  await runWith([1, undefined], toObserver(subject));
  await expect(all).resolves.toEqual([1, undefined]);
});

test('it passes a failure on, and the run fails too', async () => {
  const observer = { error: jest.fn(), complete: jest.fn() };
  await expect(runWith(failing(1), toObserver(observer))).rejects.toBe(boom);
  expect([observer.error.mock.calls, observer.complete.mock.calls]).toEqual([[[boom]], []]);
});

test('an observer whose complete throws fails the run, and hears no second ending', async () => {
  const observer = { error: jest.fn(), complete: () => failing().next() };
  await expect(runWith([], toObserver(observer))).rejects.toBe(boom);
  expect(observer.error).not.toHaveBeenCalled();
});

test.each([
  ['in the middle of it', [1, 2, 3], (all: Observable<unknown>) => all.pipe(take(1)).subscribe(), 1],
  ['while it is silent', [], (all: Observable<unknown>) => all.subscribe().unsubscribe(), 0],
])('unsubscribing cancels the source %s', async (_when, items, use, pulled) => {
  const { source, seen } = sourceOf('async iterable', items, 'hang');
  use(new Observable((subscriber) => void runWith(source, toObserver(subscriber))));
  await settled();
  expect(seen).toEqual({ pulled, released: 1 });
});

test('bad input is named', () => {
  expect(() => toObserver({})).toThrow('toObserver: the observer must be an object with next, error or complete');
});
