import { toAttributeSet } from '../core/meters/attributes.js';
import { type MeterKind, TIME_UNIT_MS } from '../core/meters/settings.js';
import { registryTables } from '../core/stages/registry-tables.js';
import { hasMethods } from '../platform/value-tests.js';
import type { Rule, Rules } from '../validation/check-options.js';
import {
  A_BOOLEAN,
  A_COUNT,
  A_DURATION,
  A_FUNCTION,
  A_NAME,
  A_STRING,
  aDelayFrom,
  either,
  oneOf,
} from '../validation/value-rules.js';

const MAX_BUCKETS = 200;

export const A_LOGGER: Rule = {
  expected: 'an object with info(line) and warn(line), or false',
  accepts: (value) => value === false || hasMethods(value, 'info', 'warn') || hasMethods(value, 'log', 'warn'),
};

export const A_REGISTRY: Rule = {
  expected: 'a TrackerRegistry',
  accepts: (value) => registryTables.has(value as object),
};

const ATTRIBUTES: Rule = {
  expected: 'an object of strings, numbers and booleans',
  accepts: (value) => typeof value === 'object' && value !== null && Boolean(toAttributeSet(value)),
};

const BUCKETS: Rule = {
  expected: `a list of 1 to ${String(MAX_BUCKETS)} rising numbers of seconds`,
  accepts: (value) =>
    Array.isArray(value) &&
    value.length > 0 &&
    value.length <= MAX_BUCKETS &&
    Array.from(value as number[]).every((edge, at, all) => A_DURATION.accepts(edge) && edge > (all[at - 1] ?? -1)),
};

const A_RUN_TOTAL: Rule = {
  expected: 'a whole number of 0 or more',
  accepts: (value) => value === 0 || A_COUNT.accepts(value),
};

const A_TIME_UNIT = oneOf(...Object.keys(TIME_UNIT_MS));

/** Options of every stage that can also be a registry's defaults. */
const COMMON_RULES: Rules = {
  reportBatchSize: A_COUNT,
  reportIntervalMs: aDelayFrom(1),
  sampleEvery: A_COUNT,
  attributes: ATTRIBUTES,
  maxAttributeSets: A_COUNT,
  stallAfterMs: aDelayFrom(1),
};

const STAGE_RULES: Rules = {
  ...COMMON_RULES,
  name: A_NAME,
  registry: A_REGISTRY,
  onReport: A_FUNCTION,
  logger: A_LOGGER,
  metricsLabel: A_NAME,
};

/** What a registry's `defaults` may hold. */
export const DEFAULTS_RULES: Rules = {
  ...COMMON_RULES,
  timeUnit: A_TIME_UNIT,
  slowMs: A_DURATION,
  buckets: BUCKETS,
  span: A_BOOLEAN,
};

/** The `attributes` option of whatever sees a call's arguments or a stream's elements. */
export const ATTRIBUTES_OR_FUNCTION = either(A_FUNCTION, ATTRIBUTES);

/** Its `count` option. */
export const A_WAY_TO_COUNT = either(A_FUNCTION, oneOf('bytes'));

/** The options of the trackers, on which all others build. */
export const TRACKER_RULES: Record<MeterKind, Rules> = {
  throughput: {
    ...STAGE_RULES,
    action: A_STRING,
    itemsName: A_STRING,
    timeUnit: A_TIME_UNIT,
    total: A_RUN_TOTAL,
  },
  latency: { ...STAGE_RULES, buckets: BUCKETS, slowMs: A_DURATION },
};

const SEEN_CALL_RULES: Rules = {
  attributes: ATTRIBUTES_OR_FUNCTION,
  isFailure: A_FUNCTION,
  span: A_BOOLEAN,
  slowMs: A_DURATION,
};

/** The options of whatever sees a call's arguments and result. */
export const CALL_RULES: Record<MeterKind, Rules> = {
  throughput: { ...TRACKER_RULES.throughput, ...SEEN_CALL_RULES, count: A_WAY_TO_COUNT },
  latency: { ...TRACKER_RULES.latency, ...SEEN_CALL_RULES },
};

/** The option of whatever `await using` can wait for. */
export const DISPOSAL_RULES: Rules = { disposeTimeoutMs: aDelayFrom(0) };

/** The options of one instance. */
export const INSTANCE_RULES: Rules = {
  ...DISPOSAL_RULES,
  name: A_NAME,
  metricsLabel: A_NAME,
  attributes: ATTRIBUTES,
  total: A_RUN_TOTAL,
};
