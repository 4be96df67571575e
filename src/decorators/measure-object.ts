import type { MeterKind } from '../core/meters/settings.js';
import { setDisposeTimeout } from '../lifecycle/disposal.js';
import type { Method } from '../platform/method.js';
import { planDisposal } from './add-disposal.js';
import { chainClosingOfInstance } from './chain-closing.js';
import type { DeclaredOptions } from './declaration.js';
import { batchKeyOf, checkCombination } from './decorator-rules.js';
import { liveMethod } from './live-method.js';
import type { MeasuredMethod } from './measured-method.js';
import { keyName } from './member-names.js';
import { canPutMethod, putMethod } from './select-methods.js';

/** Some methods of a prototype or object, and how to measure them. */
export interface ObjectPlan {
  readonly where: string;
  readonly target: object;
  readonly methods: ReadonlyMap<PropertyKey, Method>;
  readonly kinds: readonly (readonly [MeterKind, DeclaredOptions])[];
  readonly disposeTimeoutMs: number | undefined;
  readonly closeMethod: PropertyKey | undefined;
  /** The record to measure a kind by, or undefined where the method's own decorator does that already. */
  recordFor(key: PropertyKey, method: Method, kind: MeterKind, options: DeclaredOptions): MeasuredMethod | undefined;
}

/** Wraps the methods and adds disposal. If it throws, it has changed nothing. */
export function measureObject(plan: ObjectPlan): void {
  const { where, target, methods } = plan;
  const fixed = [...methods.keys()].find((key) => !canPutMethod(target, key));
  if (fixed !== undefined) {
    throw new TypeError(`${where}: ${keyName(fixed)} cannot be wrapped, because it or its object is frozen or sealed`);
  }
  const addDisposal = planDisposal(where, target, plan.closeMethod);
  for (const [, options] of plan.kinds) {
    for (const key of methods.keys()) checkCombination(where, key, forMethod(options, key, methods.size));
  }
  for (const [key, original] of methods) {
    const live = liveMethod(target, key, original);
    let method = live;
    for (const [kind, options] of plan.kinds) {
      const record = plan.recordFor(key, original, kind, options);
      if (record !== undefined && !record.measures('throughput') && !record.measures('latency'))
        record.onInstance(chainClosingOfInstance);
      method = record?.measure(method, kind, forMethod(options, key, methods.size)) ?? method;
    }
    if (method !== live) putMethod(target, key, method);
  }
  addDisposal();
  setDisposeTimeout(target, plan.disposeTimeoutMs);
}

/**
 * A name stands for the class's part of each stage name, and several methods get a label each. `finishedBy` is for all
 * of them but the one that it names.
 */
function forMethod(options: DeclaredOptions, key: PropertyKey, methodCount: number): DeclaredOptions {
  const { name, metricsLabel } = options;
  const suffix = `.${keyName(key)}`;
  return {
    ...options,
    ...(methodCount > 1 && batchKeyOf(options) === key && { finishedBy: undefined }),
    ...(name !== undefined && { nameSuffix: suffix }),
    ...(metricsLabel !== undefined && methodCount > 1 && { metricsLabel: metricsLabel + suffix }),
  };
}
