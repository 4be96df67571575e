import { type AttributeSet, OVERFLOW_ATTRIBUTES } from '../core/meters/attributes.js';

/** What Prometheus itself puts before a label whose name is taken. */
const PREFIX = 'exported_';

/** The labels of sinkmeter, the exporter and Prometheus's histograms, and names that Prometheus cannot parse. */
const UNUSABLE_LABEL = /^(?:items_type|error_type|le|quantile|otel_metric_overflow|otel_scope_.*|\d.*|)$/;

/** A user's attributes as they are exported. */
export interface ExportedAttributes {
  readonly attributes: AttributeSet;
  readonly renamed: readonly { readonly from: string; readonly to: string }[];
}

/**
 * Renames the attributes that would be an invalid or a repeated label in Prometheus, which then refuses the whole
 * scrape. Leaves out empty values, which Prometheus takes for absent ones.
 */
export function toExported(given: AttributeSet): ExportedAttributes {
  if (given === OVERFLOW_ATTRIBUTES) return { attributes: given, renamed: [] };
  const entries = Object.entries(given).filter(([, value]) => value !== '');
  const renamed: { from: string; to: string }[] = [];
  // A name that needs no cleaning comes first, so that `a_b` keeps its name beside `a.b`.
  const owners = new Map(entries.map(([name]) => [name, name]));
  const isFree = (label: string, name: string): boolean =>
    !UNUSABLE_LABEL.test(label) && (owners.get(label) ?? name) === name;
  const exported = entries.map(([from, value]) => {
    let to = from;
    while (!isFree(labelName(to), from)) to = PREFIX + to;
    owners.set(labelName(to), from);
    if (to !== from) renamed.push({ from, to });
    return [to, value] as const;
  });
  return { attributes: Object.fromEntries(exported), renamed };
}

/** Equal for attributes that are one series in Prometheus, such as `{ 'a.b': 1 }` and `{ a_b: '1' }`. */
export function seriesKey(attributes: Readonly<Record<string, unknown>>): string {
  const labels = Object.keys(attributes).map((name) => `${labelName(name)}=${labelValue(attributes[name])}`);
  return labels.sort().join();
}

/** A name as the Prometheus exporter cleans it. */
function labelName(name: string): string {
  return name.replace(/[^a-zA-Z0-9]+/g, '_');
}

/** A value as quoted text. Half of a surrogate pair, as cutting a string can leave, is sent as U+FFFD. */
function labelValue(value: unknown): string {
  return JSON.stringify(String(value).replace(/\p{Surrogate}/gu, '\uFFFD'));
}
