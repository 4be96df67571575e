import { checkValue, type Rule } from '../../validation/check-options.js';
import { A_FUNCTION } from '../../validation/value-rules.js';
import { andThen } from '../and-then.js';
import { failEmpty } from '../empty-stream-error.js';
import { ManagedSink } from '../managed-sink.js';
import type { ResultSink } from '../result-sink.js';

type Combine<A, T> = (accumulated: A, item: T) => A | PromiseLike<A>;

type Compare<T> = (a: T, b: T) => number | PromiseLike<number>;

// The compiler also accepts a function of one element, which would give a wrong result without an error.
const A_COMPARISON: Rule = {
  expected: 'a function of two elements, such as (a, b) => a.price - b.price',
  accepts: (value) => typeof value === 'function' && value.length !== 1,
};

const ORDERED: Rule = {
  expected: 'a number, bigint, string or Date, unless a compare function is given',
  accepts: (value) =>
    typeof value === 'number' ||
    typeof value === 'string' ||
    typeof value === 'bigint' ||
    Object.prototype.toString.call(value) === '[object Date]',
};

/** Combines the elements in order, starting from `zero`. `f` may be async. */
export function fold<T, A>(zero: A, f: Combine<A, T>): ResultSink<T, A> {
  checkValue('fold', 'f', f, A_FUNCTION);
  let accumulated = zero;
  const keep = (value: A): void => void (accumulated = value);
  return new ManagedSink<T, A>('fold', () => ({
    send: (item) => andThen(f(accumulated, item), keep),
    result: () => accumulated,
  }));
}

/** As `fold`, starting from the first element. With no element it rejects with an `EmptyStreamError`. */
export function reduce<T>(f: Combine<T, T>): ResultSink<T, T> {
  checkValue('reduce', 'f', f, A_FUNCTION);
  return reducing('reduce', f);
}

/** Gives the least element, the earliest of equals. With no element it rejects with an `EmptyStreamError`. */
export function min<T>(compare?: Compare<T>): ResultSink<T, T> {
  return extreme('min', -1, compare);
}

/** Gives the greatest element, the earliest of equals. With no element it rejects with an `EmptyStreamError`. */
export function max<T>(compare?: Compare<T>): ResultSink<T, T> {
  return extreme('max', 1, compare);
}

function extreme<T>(name: string, sign: 1 | -1, compare: Compare<T> | undefined): ResultSink<T, T> {
  if (compare !== undefined) {
    checkValue(name, 'compare', compare, A_COMPARISON);
    return reducing<T>(name, (best, item) => andThen(compare(item, best), (by) => (by * sign > 0 ? item : best)) as T);
  }
  // As with `Math.min`, a NaN wins wherever it comes. Otherwise the result would depend on the order.
  const beats = (item: T, best: T): boolean => (sign > 0 ? item > best : item < best) || Number.isNaN(item?.valueOf());
  return reducing<T>(name, (best, item) => (beats(item, best) ? item : best), ORDERED);
}

function reducing<T>(name: string, f: Combine<T, T>, elements?: Rule): ResultSink<T, T> {
  let started = false;
  let accumulated: T;
  const keep = (value: T): void => {
    started = true;
    accumulated = value;
  };
  return new ManagedSink<T, T>(name, () => ({
    send(item) {
      if (elements) checkValue(name, 'an element', item, elements);
      if (started) return andThen(f(accumulated, item), keep);
      keep(item);
      return undefined;
    },
    result: () => (started ? accumulated : failEmpty(name)),
  }));
}
