/** Attributes to add to a stage's metrics. One whose value is `undefined` or `null` is left out. */
export type MetricAttributes = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** Attributes that all have a value, in the order of their keys, so that equal sets give equal JSON. */
export type AttributeSet = Readonly<Record<string, string | number | boolean>>;

/** Marks the set that takes all items past a limit on the number of sets. */
export const OVERFLOW_ATTRIBUTES: AttributeSet = { 'otel.metric.overflow': true };

/** Copies a user's attributes into a set, or throws a TypeError that says what is wrong with them. */
export function toAttributeSet(attributes: unknown): AttributeSet {
  if (Object.prototype.toString.call(attributes) !== '[object Object]') {
    throw new TypeError('attributes must be an object');
  }
  const set: Record<string, string | number | boolean> = {};
  for (const key of Object.keys(attributes as object).sort()) {
    const value = (attributes as Record<string, unknown>)[key];
    if (value === undefined || value === null) continue;
    if (key === 'items.type' || key === 'error.type') throw new TypeError(`the attribute ${key} is set by sinkmeter`);
    if (typeof value !== 'string' && typeof value !== 'boolean' && !Number.isFinite(value)) {
      throw new TypeError(`the attribute ${key} must be a string, a finite number or a boolean`);
    }
    set[key] = value as string | number | boolean;
  }
  return set;
}
