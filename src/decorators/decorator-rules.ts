import type { MeterKind } from '../core/meters/settings.js';
import { CALL_RULES, DISPOSAL_RULES } from '../options/option-rules.js';
import type { Rule, Rules } from '../validation/check-options.js';
import { A_BOOLEAN, A_FUNCTION, A_NAME, either, oneOf } from '../validation/value-rules.js';

function isListOfKeys(value: unknown): value is PropertyKey[] {
  return Array.isArray(value) && value.every((key) => ['string', 'symbol'].includes(typeof key));
}

const METHODS: Rule = {
  expected: 'a list of method names, or "all"',
  accepts: (value) => value === 'all' || (isListOfKeys(value) && value.length > 0),
};

const EXCEPT: Rule = { expected: 'a list of method names', accepts: isListOfKeys };

const OF_ANY_METHOD: Rules = { name: either(A_NAME, A_FUNCTION), callback: A_BOOLEAN };

/** The options of a decorator on a method. */
export const METHOD_RULES: Record<MeterKind, Rules> = {
  throughput: { ...CALL_RULES.throughput, ...OF_ANY_METHOD, count: either(A_FUNCTION, oneOf('bytes', 'emitted')) },
  latency: { ...CALL_RULES.latency, ...OF_ANY_METHOD },
};

/** The further options of a whole class or object. */
export const OBJECT_RULES: Rules = { methods: METHODS, except: EXCEPT, ...DISPOSAL_RULES };

/** What error messages call each decorator. */
export const DECORATOR_NAMES: Record<MeterKind, string> = { throughput: '@Throughput', latency: '@Latency' };
