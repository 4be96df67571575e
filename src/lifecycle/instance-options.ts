import { type MetricAttributes, toAttributeSet } from '../core/meters/attributes.js';
import { setDisposeTimeout } from './disposal.js';
import { lifecycleOf, stageSourcesOf } from './lifecycle.js';

/** Options of anything that can be disposed with `await using`. */
export interface DisposalOptions {
  /**
   * How long `await using` waits for calls in flight, in milliseconds.
   * @default 5000
   */
  disposeTimeoutMs?: number | undefined;
}

/** Options of one instance, which apply to all its measured methods. */
export interface InstanceOptions extends DisposalOptions {
  /**
   * Takes the place of `Class` in `Class.method`, so that the instance has stages of its own.
   * @default the class's name, and instances share their stages
   */
  name?: string | undefined;
  /** Turns metrics on, with this as `items.type`. With several measured methods, each has `metricsLabel.method`. */
  metricsLabel?: string | undefined;
  /** Added to the metrics of the instance's calls, beside a method's own attributes. */
  attributes?: MetricAttributes | undefined;
  /** How many items the instance will get. Lines gain the percentage done and the time left. */
  total?: number | undefined;
}

/** Gives an instance its checked options. Those that are left out stay as they were. */
export function setInstanceOptions(instance: object, options: InstanceOptions): void {
  const { name, metricsLabel, attributes, total, disposeTimeoutMs } = options;
  setDisposeTimeout(instance, disposeTimeoutMs);
  const lifecycle = lifecycleOf(instance);
  if (total !== undefined) lifecycle.tallies.total = total;
  if ((name ?? metricsLabel ?? attributes) !== undefined) {
    const earlier = lifecycle.labels;
    lifecycle.labels = {
      name: name ?? earlier?.name,
      metricsLabel: metricsLabel ?? earlier?.metricsLabel,
      attributes: attributes ? toAttributeSet(attributes) : earlier?.attributes,
    };
  }
  for (const source of stageSourcesOf(instance)) source.forget?.(instance);
}
