import type { AttributeSet } from '../core/meters/attributes.js';
import type { Series } from '../core/meters/series.js';
import { TIME_UNIT_MS } from '../core/meters/settings.js';
import type { Stage } from '../core/stages/stage.js';
import type { RunSpan } from '../core/snapshots/snapshot.js';
import { MAX_SPANS, spansAfter, uniteSpans } from '../core/statistics/run-spans.js';
import { LabelledSets, type SeriesLimit } from './labelled-sets.js';

/** Items counted under one label and set of attributes. */
export interface ItemCounts {
  readonly attributes: AttributeSet;
  received: number;
  processed: number;
  failed: number;
  inFlight: number;
}

/** What a registry exports of its items at one moment. */
export interface ItemTotals {
  readonly sets: readonly ItemCounts[];
  /** The failed items again, with `error.type` among their attributes. */
  readonly failures: readonly ItemCounts[];
  /** For each label, when its stages ran and the unit of its rate. */
  readonly labels: ReadonlyMap<string, LabelTimes>;
}

interface LabelTimes {
  spans: RunSpan[];
  unitMs: number;
}

/**
 * One registry's item totals by label. Stages pay into it, and nothing is taken out: a counter that fell when a stage
 * closed or changed its label would read as a reset.
 */
export class ItemLedger {
  readonly #sets: LabelledSets<ItemCounts>;
  readonly #failures: LabelledSets<ItemCounts>;
  readonly #labels = new Map<Stage, string>();
  /** The times of stages that no longer have each label. */
  readonly #pastTimes = new Map<string, LabelTimes>();
  readonly #paid = new WeakMap<Series, Pick<Series, 'received' | 'processed' | 'failed'> & { inFlight: number }>();
  /** The wall time up to which a stage's runs are in `#pastTimes`. */
  readonly #paidUntil = new WeakMap<Stage, number>();

  constructor(limit: SeriesLimit) {
    this.#sets = new LabelledSets(limit);
    this.#failures = new LabelledSets(limit);
  }

  /** Gives a stage its label, or takes it away. Items that no label has had yet go to the next one. */
  label(stage: Stage, label: string | undefined): void {
    const previous = this.#labels.get(stage);
    if (previous !== undefined && previous !== label) this.#settle(stage, previous);
    if (label === undefined) this.#labels.delete(stage);
    else this.#labels.set(stage, label);
  }

  read(): ItemTotals {
    const labels = new Map(
      [...this.#pastTimes].map(([label, times]) => [label, { ...times, spans: [...times.spans] }]),
    );
    for (const [stage, label] of this.#labels) this.#addTimes(labels, this.#pay(stage, label), stage);
    const copy = (sets: LabelledSets<ItemCounts>): ItemCounts[] => sets.values().map((set) => ({ ...set }));
    return { sets: copy(this.#sets), failures: copy(this.#failures), labels };
  }

  /**
   * Books what a stage has counted since it last paid. Gives the label that it went under. A stage that
   * leaves the label takes its items in flight along.
   */
  #pay(stage: Stage, label: string, leaving = false): string {
    const admitted = this.#sets.admit(label);
    const all = stage.readSeries();
    for (const series of all) {
      // An unused fallback beside other sets would only be a line of zeros.
      if (series.received === 0 && all.length > 1) continue;
      const set = this.#sets.get(admitted, series.attributes, noItems);
      const paid = this.#paid.get(series);
      set.received += series.received - (paid?.received ?? 0);
      set.processed += series.processed - (paid?.processed ?? 0);
      let unfinished = series.received - series.processed;
      for (const [type, total] of series.failed) {
        unfinished -= total;
        const items = total - (paid?.failed.get(type) ?? 0);
        set.failed += items;
        this.#failures.get(admitted, { ...series.attributes, 'error.type': type }, noItems).failed += items;
      }
      const inFlight = leaving ? 0 : unfinished;
      set.inFlight += inFlight - (paid?.inFlight ?? 0);
      this.#paid.set(series, {
        inFlight,
        received: series.received,
        processed: series.processed,
        failed: new Map(series.failed),
      });
    }
    return admitted;
  }

  #settle(stage: Stage, label: string): void {
    const times = this.#addTimes(this.#pastTimes, this.#pay(stage, label, true), stage);
    if (times.spans.length > 2 * MAX_SPANS) times.spans = uniteSpans(times.spans).spans;
    const last = stage.readSpans().at(-1);
    if (last) this.#paidUntil.set(stage, last[0] + last[1]);
  }

  #addTimes(labels: Map<string, LabelTimes>, label: string, stage: Stage): LabelTimes {
    const times = labels.get(label) ?? { spans: [], unitMs: 1 };
    times.spans.push(...spansAfter(stage.readSpans(), this.#paidUntil.get(stage) ?? -Infinity));
    times.unitMs = TIME_UNIT_MS[stage.throughput?.settings.timeUnit ?? 'milliseconds'];
    labels.set(label, times);
    return times;
  }
}

/** Counts that are all zero. */
export function noItems(attributes: AttributeSet): ItemCounts {
  return { attributes, received: 0, processed: 0, failed: 0, inFlight: 0 };
}
