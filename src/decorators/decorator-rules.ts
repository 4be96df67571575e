import type { MeterKind } from '../core/meters/settings.js';
import { CALL_RULES, DISPOSAL_RULES } from '../options/option-rules.js';
import { checkOptions, type Rule, type Rules } from '../validation/check-options.js';
import { A_BOOLEAN, A_FUNCTION, A_NAME, either, oneOf } from '../validation/value-rules.js';

function isListOfKeys(value: unknown): value is PropertyKey[] {
  return Array.isArray(value) && value.every((key) => ['string', 'symbol'].includes(typeof key));
}

const METHODS: Rule = {
  expected: 'a list of method names, or "all"',
  accepts: (value) => value === 'all' || (isListOfKeys(value) && value.length > 0),
};

const EXCEPT: Rule = { expected: 'a list of method names', accepts: isListOfKeys };

const A_KEY: Rule = {
  expected: 'the name of a method',
  accepts: (value) => typeof value === 'symbol' || A_NAME.accepts(value),
};

const FINISHED_BY = either(A_KEY, {
  expected: '{ method, retries }',
  accepts: (value) =>
    typeof value === 'object' &&
    'method' in checkOptions('finishedBy', value ?? {}, { method: A_KEY, retries: A_BOOLEAN }),
});

const OF_ANY_METHOD: Rules = { name: either(A_NAME, A_FUNCTION), callback: A_BOOLEAN, finishedBy: FINISHED_BY };

const COUNTING: Rules = {
  count: either(A_FUNCTION, oneOf('bytes', 'emitted')),
  countResult: A_FUNCTION,
  countFailed: A_FUNCTION,
  countFailedInError: A_FUNCTION,
};

/** The options of a decorator on a method. */
export const METHOD_RULES: Record<MeterKind, Rules> = {
  throughput: { ...CALL_RULES.throughput, ...OF_ANY_METHOD, ...COUNTING },
  latency: { ...CALL_RULES.latency, ...OF_ANY_METHOD },
};

/** The option of whatever adds disposal to an object. */
export const CLOSING_RULES: Rules = { closeMethod: A_KEY };

/** The further options of a whole class or object. */
export const OBJECT_RULES: Rules = { methods: METHODS, except: EXCEPT, ...DISPOSAL_RULES, ...CLOSING_RULES };

/** What error messages call each decorator. */
export const DECORATOR_NAMES: Record<MeterKind, string> = { throughput: '@Throughput', latency: '@Latency' };

/** The options that depend on each other. */
export interface CombinedOptions {
  readonly count?: unknown;
  readonly countResult?: unknown;
  readonly finishedBy?:
    PropertyKey | { readonly method: PropertyKey; readonly retries?: boolean | undefined } | undefined;
}

/** The name of the method that `finishedBy` gives, in either of its forms. */
export function batchKeyOf({ finishedBy }: CombinedOptions): PropertyKey | undefined {
  return typeof finishedBy === 'object' ? finishedBy.method : finishedBy;
}

/** Throws if options that have each passed their rule do not go together on the method `key`. */
export function checkCombination(where: string, key: PropertyKey, options: CombinedOptions): void {
  const { count, countResult } = options;
  const refuse = (reason: string): never => {
    throw new TypeError(`${where}: ${reason}`);
  };
  if (count !== undefined && countResult !== undefined) {
    refuse(
      'count and countResult exclude each other. Write count if the arguments tell the items, or else countResult',
    );
  }
  if (options.finishedBy === undefined) return;
  if (key === '')
    refuse(
      "finishedBy needs an object with two methods. Write instrument(object, { methods: ['add'], finishedBy: 'write' })",
    );
  if (batchKeyOf(options) === key)
    refuse(
      'finishedBy names this very method. Write it on the method that accepts items, and name the one that sends them',
    );
  if (countResult !== undefined || count === 'emitted') {
    refuse('finishedBy needs to know the items when a call starts. Write count as a function of the arguments');
  }
}
