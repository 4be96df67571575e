import { type AttributeSet, toAttributeSet } from '../core/meters/attributes.js';
import type { GivenSettings } from '../core/meters/settings.js';
import { type InstanceLabels, stageSourcesOf } from '../lifecycle/lifecycle.js';
import { immediate } from '../platform/user-functions.js';
import { keyName } from './member-names.js';

/** A method's settings, with the `metricsLabel` and `attributes` of one instance. */
export function withLabels(
  settings: GivenSettings,
  labels: InstanceLabels,
  instance: object,
  key: PropertyKey,
): GivenSettings {
  const { metricsLabel, attributes } = labels;
  // Two stages under one label would count each item twice.
  const hasSeveralMethods = new Set(stageSourcesOf(instance).map((source) => source.key)).size > 1;
  return {
    ...settings,
    ...(metricsLabel !== undefined && {
      metricsLabel: hasSeveralMethods ? `${metricsLabel}.${keyName(key)}` : metricsLabel,
    }),
    ...(attributes !== undefined && { attributes: beneath(attributes, settings.attributes) }),
  };
}

function beneath(ofInstance: AttributeSet, ofMethod: GivenSettings['attributes']): GivenSettings['attributes'] {
  if (typeof ofMethod !== 'function') return toAttributeSet({ ...ofInstance, ...ofMethod });
  return function (this: unknown, ...args: readonly unknown[]): AttributeSet {
    return { ...ofInstance, ...toAttributeSet(immediate(ofMethod.apply(this, args as unknown[])) ?? {}) };
  };
}
