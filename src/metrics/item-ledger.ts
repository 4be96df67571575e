import type { AttributeSet } from '../core/meters/attributes.js';
import type { Series } from '../core/meters/series.js';
import { TIME_UNIT_MS } from '../core/meters/settings.js';
import type { RunPeriod } from '../core/snapshots/snapshot.js';
import type { Stage } from '../core/stages/stage.js';
import { MAX_PERIODS, periodsAfter, unitePeriods } from '../core/statistics/run-periods.js';
import { toExported } from './attribute-names.js';
import { LimitedSeries, type SeriesId, type SeriesLimit } from './limited-series.js';

/** The items of one exported series. */
export interface ItemCounts {
  readonly id: SeriesId;
  received: number;
  processed: number;
  inFlight: number;
}

/** The failed items of one exported series, which has an `error.type`. */
export interface FailureCount {
  readonly id: SeriesId;
  failed: number;
}

/** When the stages of a label ran, and the unit of its rate. */
export interface LabelTimes {
  periods: RunPeriod[];
  unitMs: number;
}

/** What a registry exports of its items at one moment. */
export interface ItemTotals {
  readonly items: readonly Readonly<ItemCounts>[];
  readonly failures: readonly Readonly<FailureCount>[];
  readonly times: ReadonlyMap<string, LabelTimes>;
}

/** How much of a stage's series is in the ledger already. */
interface Added {
  readonly attributes: AttributeSet;
  /** Where its items go until the stage leaves its label. */
  readonly counts: ItemCounts | undefined;
  readonly received: number;
  readonly processed: number;
  readonly inFlight: number;
  readonly failed: ReadonlyMap<string, number>;
}

/**
 * One registry's item totals by label. What stages count is added, and stays when they go: a counter that fell when a
 * stage closed or changed its label would read as a reset.
 */
export class ItemLedger {
  readonly #items: LimitedSeries<ItemCounts>;
  readonly #failures: LimitedSeries<FailureCount>;
  readonly #labels = new Map<Stage, string>();
  readonly #added = new WeakMap<Series, Added>();
  /** For each label, the times of the stages that no longer have it. */
  readonly #pastTimes = new Map<string, LabelTimes>();
  /** The wall time up to which a stage's runs are in `#pastTimes`. */
  readonly #pastUntil = new WeakMap<Stage, number>();

  constructor(limit: SeriesLimit) {
    this.#items = new LimitedSeries(limit, ['success'], (id) => ({ id, received: 0, processed: 0, inFlight: 0 }));
    this.#failures = new LimitedSeries(limit, ['failure'], (id) => ({ id, failed: 0 }));
  }

  /** Gives a stage its label, or takes it away. Items from while it had none go to its next label. */
  setLabel(stage: Stage, label: string | undefined): void {
    const previous = this.#labels.get(stage);
    if (previous !== undefined && previous !== label) this.#detachLabel(stage, this.#admit(previous));
    if (label === undefined) this.#labels.delete(stage);
    else this.#labels.set(stage, label);
  }

  read(): ItemTotals {
    const times = new Map(
      [...this.#pastTimes].map(([label, past]) => [label, { ...past, periods: [...past.periods] }]),
    );
    // Labels get their places first, so that one stage with many attributes cannot crowd out the stages after it.
    const admitted = [...this.#labels].map(([stage, label]) => [stage, this.#admit(label)] as const);
    for (const [stage, label] of admitted) {
      this.#addDeltas(stage, label, { detaching: false });
      this.#addTimes(times, label, stage);
    }
    return {
      items: this.#items.values().map((counts) => ({ ...counts })),
      failures: this.#failures.values().map((count) => ({ ...count })),
      times,
    };
  }

  /** A label has a place in both metrics or in neither. Otherwise its error ratio would be wrong. */
  #admit(label: string): string {
    return LimitedSeries.admit(label, this.#items, this.#failures);
  }

  /** Adds what a stage has counted since the last time. A stage that leaves the label takes its items in flight along. */
  #addDeltas(stage: Stage, label: string, { detaching }: { detaching: boolean }): void {
    const all = stage.readSeries();
    for (const series of all) {
      const { received, processed, failed } = series;
      const added = this.#added.get(series);
      // Beside other series, an unused one for calls without attributes would only be a line of zeros.
      if (added === undefined && received + processed + failed.size === 0 && all.length > 1) continue;
      const { attributes } = added ?? toExported(series.attributes);
      let unfinished = received - processed;
      for (const [errorType, total] of failed) {
        unfinished -= total;
        const delta = total - (added?.failed.get(errorType) ?? 0);
        if (delta > 0) this.#failures.get(label, attributes, errorType).failed += delta;
      }
      const inFlight = detaching ? 0 : unfinished;
      const counts = added?.counts ?? this.#items.get(label, attributes);
      counts.received += received - (added?.received ?? 0);
      counts.processed += processed - (added?.processed ?? 0);
      counts.inFlight += inFlight - (added?.inFlight ?? 0);
      const totals = { received, processed, inFlight, failed: new Map(failed) };
      this.#added.set(series, { attributes, counts: detaching ? undefined : counts, ...totals });
    }
  }

  #detachLabel(stage: Stage, label: string): void {
    this.#addDeltas(stage, label, { detaching: true });
    const times = this.#addTimes(this.#pastTimes, label, stage);
    if (times.periods.length > 2 * MAX_PERIODS) times.periods = unitePeriods(times.periods).periods;
    const last = stage.readPeriods().at(-1);
    if (last) this.#pastUntil.set(stage, last[0] + last[1]);
  }

  #addTimes(byLabel: Map<string, LabelTimes>, label: string, stage: Stage): LabelTimes {
    const times = byLabel.get(label) ?? { periods: [], unitMs: 1 };
    times.periods.push(...periodsAfter(stage.readPeriods(), this.#pastUntil.get(stage) ?? -Infinity));
    times.unitMs = TIME_UNIT_MS[stage.throughput?.settings.timeUnit ?? 'milliseconds'];
    byLabel.set(label, times);
    return times;
  }
}
