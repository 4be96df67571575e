import { hasMethods } from '../../platform/value-tests.js';
import { checkValue, type Rule } from '../../validation/check-options.js';
import { A_COUNT, A_FUNCTION } from '../../validation/value-rules.js';
import { failEmpty } from '../empty-stream-error.js';
import { Fifo } from '../fifo.js';
import { ManagedSink } from '../managed-sink.js';
import type { ResultSink } from '../result-sink.js';

const A_SIZE: Rule = {
  expected: 'a whole number of 0 or more',
  accepts: (value) => value === 0 || A_COUNT.accepts(value),
};

const AN_ENTRY: Rule = { expected: 'a [key, value] pair', accepts: (value) => Array.isArray(value) };

const ADDERS = ['push', 'add', 'set'] as const;

type Container = Record<(typeof ADDERS)[number], (...args: unknown[]) => unknown>;

/** Gives all the elements, in order. */
export function toArray<T>(): ResultSink<T, T[]> {
  const items: T[] = [];
  return new ManagedSink('toArray', () => ({ send: (item: T) => void items.push(item), result: () => items }));
}

/** Puts `[key, value]` elements into a container with `set`, such as a `Map`, and gives the container. */
export function collect<C extends { set(key: never, value: never): unknown }>(
  container: C & { push?: never; add?: never },
): ResultSink<Readonly<Parameters<C['set']>>, C>;
/** Puts the elements into a container with `push` or `add`, such as an array or a `Set`, and gives the container. */
export function collect<C extends { push(item: never): unknown } | { add(item: never): unknown }>(
  container: C,
): ResultSink<C extends { push(item: infer T): unknown } | { add(item: infer T): unknown } ? T : never, C>;
/** Puts the elements into any container by a function, which may be async, and gives the container. */
export function collect<T, C>(container: C, add: (container: C, item: T) => unknown): ResultSink<T, C>;
export function collect<T, C>(container: C, add?: (container: C, item: T) => unknown): ResultSink<T, C> {
  if (add !== undefined) checkValue('collect', 'add', add, A_FUNCTION);
  const send = add ? (item: T) => add(container, item) : adderOf(container as Container);
  return new ManagedSink('collect', () => ({ send, result: () => container }));
}

function adderOf(container: Container): (item: unknown) => unknown {
  const method = ADDERS.find((name) => hasMethods(container, name));
  checkValue('collect', 'the container', container, {
    expected: 'an object with push, add or set, unless a function that adds to it follows',
    accepts: () => method !== undefined,
  });
  if (method === 'push' || method === 'add') return (item) => container[method](item);
  return (entry) => {
    checkValue('collect', 'an element for a map', entry, AN_ENTRY);
    return container.set(...(entry as unknown[]));
  };
}

/** Gives the first element, and cancels the source. With no element it rejects with an `EmptyStreamError`. */
export function first<T>(): ResultSink<T, Awaited<T>> {
  return pick('first', 'first', failEmpty);
}

/** Gives the first element or `undefined`, and cancels the source. */
export function firstOrUndefined<T>(): ResultSink<T, Awaited<T> | undefined> {
  return pick('firstOrUndefined', 'first', () => undefined);
}

/** Gives the last element. With no element it rejects with an `EmptyStreamError`. */
export function last<T>(): ResultSink<T, Awaited<T>> {
  return pick('last', 'last', failEmpty);
}

/** Gives the last element or `undefined`. */
export function lastOrUndefined<T>(): ResultSink<T, Awaited<T> | undefined> {
  return pick('lastOrUndefined', 'last', () => undefined);
}

function pick<T, E>(
  name: string,
  which: 'first' | 'last',
  ifEmpty: (name: string) => E,
): ResultSink<T, Awaited<T> | E> {
  let found = false;
  let picked: T;
  return new ManagedSink<T, Awaited<T> | E>(name, ({ stop }) => ({
    send(item) {
      found = true;
      picked = item;
      if (which === 'first') stop();
    },
    result: () => (found ? (picked as Awaited<T>) : ifEmpty(name)),
  }));
}

/** Gives the last `n` elements in order, or all if there are fewer. It holds no more than that. */
export function takeLast<T>(n: number): ResultSink<T, T[]> {
  checkValue('takeLast', 'n', n, A_SIZE);
  const latest = new Fifo<T>();
  return new ManagedSink<T, T[]>('takeLast', () => ({
    send(item) {
      latest.push(item);
      if (latest.size > n) latest.shift();
    },
    result: () => latest.drain(),
  }));
}
