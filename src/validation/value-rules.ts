import { isObject } from '../platform/value-tests.js';
import { type Rule, showValue } from './check-options.js';

/** A timer set for longer than this fires at once. */
const MAX_DELAY_MS = 2 ** 31 - 1;

export const A_BOOLEAN: Rule = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };

export const A_FUNCTION: Rule = { expected: 'a function', accepts: (value) => typeof value === 'function' };

export const AN_OBJECT: Rule = { expected: 'an object', accepts: isObject };

export const A_STRING: Rule = { expected: 'a string', accepts: (value) => typeof value === 'string' };

export const A_NAME: Rule = {
  expected: 'a string that is not blank',
  accepts: (value) => typeof value === 'string' && value.trim() !== '',
};

export const A_COUNT: Rule = {
  expected: 'a whole number of 1 or more',
  accepts: (value) => Number.isSafeInteger(value) && (value as number) >= 1,
};

export const A_TOTAL: Rule = {
  expected: 'a whole number of 0 or more',
  accepts: (value) => Number.isInteger(value) && (value as number) >= 0,
};

export const A_DURATION: Rule = {
  expected: 'a finite number of 0 or more',
  accepts: (value) => Number.isFinite(value) && (value as number) >= 0,
};

/** A measured figure that need not be whole, such as a rate. */
export const A_FIGURE = A_DURATION;

/** Milliseconds that a timer can wait. */
export function aDelayFrom(leastMs: number): Rule {
  return {
    expected: `a number of milliseconds from ${String(leastMs)} to ${String(MAX_DELAY_MS)}`,
    accepts: (value) => typeof value === 'number' && value >= leastMs && value <= MAX_DELAY_MS,
  };
}

/** One of some fixed values. */
export function oneOf(...values: readonly unknown[]): Rule {
  const shown = values.map(showValue);
  const expected = [shown.slice(0, -1).join(', '), ...shown.slice(-1)].filter(Boolean).join(' or ');
  return { expected, accepts: (value) => values.includes(value) };
}

/** What either of two rules accepts. */
export function either(first: Rule, second: Rule): Rule {
  return {
    expected: `${first.expected}, or ${second.expected}`,
    accepts: (value) => first.accepts(value) || second.accepts(value),
    parts: (value) => (first.accepts(value) ? first : second).parts?.(value) ?? [],
  };
}
