import { immediate } from '../../platform/user-functions.js';
import type { Series } from '../meters/series.js';
import { METER_KINDS, type MeterKind, type Settings, withDefaults } from '../meters/settings.js';
import type { DelayLimits } from '../stages/delay-warnings.js';
import type { Stage } from '../stages/stage.js';
import { type CallSeries, SeriesFinder } from './series-finder.js';
import type { ByKind, Target } from './target.js';

export type { CallSeries };

/** The options of one place in the user's code that act on each call. A fault in a user's function is warned of once. */
export class CallOptions {
  readonly throughput: Settings | undefined;
  readonly latency: Settings | undefined;
  /** Where calls go unless an `attributes` function says otherwise. */
  readonly fixedSeries: CallSeries;
  readonly attributesVary: boolean;
  readonly hasCount: boolean;
  /** Absent with neither `slowMs` nor `stallAfterMs`. */
  readonly limits: DelayLimits | undefined;
  readonly startsSpans: boolean;
  /** An option must see a call's result before the call can count as processed. */
  readonly judgesResults: boolean;
  readonly countsFailures: boolean;
  /** Only a call's result tells its items. */
  readonly countsResult: boolean;
  readonly #stage: Stage;
  readonly #count: Settings['count'];
  readonly #isFailure: Settings['isFailure'];
  /** For `attributes` as a function. One finder serves both kinds, unless they differ in stage or function. */
  readonly #finder: SeriesFinder | undefined;
  readonly #latencyFinder: SeriesFinder | undefined;
  readonly #findsAll: boolean;

  /** `stage` is the one that warnings name. A kind that has no stage is not measured. */
  constructor(stage: Stage, targets: ByKind<Target>, stages: ByKind<Stage>) {
    const given = (kind: MeterKind): Target | undefined => stages[kind] && targets[kind];
    const settingsOf = (kind: MeterKind): Settings | undefined => {
      const [target, meter] = [given(kind), stages[kind]?.[kind]];
      // The stage's settings are this place's, unless another place has written later ones.
      return (
        target &&
        (meter?.given === target.settings ? meter.settings : withDefaults(kind, target.settings, target.table.defaults))
      );
    };
    const [throughput, latency] = [settingsOf('throughput'), settingsOf('latency')];
    // What either decorator says itself comes before the defaults, which both have.
    const [ownThroughput, ownLatency] = [given('throughput')?.settings, given('latency')?.settings];
    const slow = [ownLatency, ownThroughput, latency, throughput].find((each) => each?.slowMs !== undefined);
    const stall = [ownThroughput, ownLatency, throughput, latency].find((each) => each?.stallAfterMs !== undefined);

    this.#stage = stage;
    this.throughput = throughput;
    this.latency = latency;
    this.#count = throughput?.count;
    this.countsFailures = throughput?.countFailed !== undefined;
    this.countsResult = throughput?.countResult !== undefined;
    this.hasCount = this.#count !== undefined || this.countsResult;
    this.#isFailure = throughput?.isFailure ?? latency?.isFailure;
    this.startsSpans = ownLatency?.span ?? ownThroughput?.span ?? latency?.span ?? throughput?.span ?? false;
    this.limits = (slow ?? stall) && {
      slowMs: slow?.slowMs ?? Infinity,
      slowLogger: slow?.logger,
      stallAfterMs: stall?.stallAfterMs ?? Infinity,
      stallLogger: stall?.logger,
    };
    const [items, duration] = [fixedSeries(stages.throughput, throughput), fixedSeries(stages.latency, latency)];
    const attributes =
      items && duration && items !== duration
        ? { ...items.attributes, ...duration.attributes }
        : ((items ?? duration)?.attributes ?? {});
    this.fixedSeries = { items, duration, attributes };
    const shares = stages.throughput === stages.latency && throughput?.attributes === latency?.attributes;
    this.#finder = finderFor(stages.throughput, throughput, shares ? METER_KINDS : ['throughput']);
    this.#latencyFinder = shares ? undefined : finderFor(stages.latency, latency, ['latency']);
    this.#findsAll = shares || latency === undefined;
    this.attributesVary = (this.#finder ?? this.#latencyFinder) !== undefined;
    this.judgesResults = (this.#isFailure ?? throughput?.countFailed ?? throughput?.countResult) !== undefined;
  }

  /** Whether the items are the values that a call's result gives. */
  get countsEmitted(): boolean {
    return this.#count === 'emitted';
  }

  /** The number of items that a call with these arguments starts with. A bad count is 0. */
  itemsOf(self: unknown, ...args: unknown[]): number {
    const count = this.#count;
    if (typeof count !== 'function') return this.hasCount ? 0 : 1;
    try {
      return toCount(count.call(self, ...args));
    } catch (fault) {
      this.#stage.faulted('count', 'such calls add no items', fault);
      return 0;
    }
  }

  /** The number of items that `countResult` finds in a call's result. A bad count is 0. */
  itemsIn(result: unknown, self: unknown, args: readonly unknown[]): number {
    try {
      return toCount(this.throughput?.countResult?.call(self, result, ...args));
    } catch (fault) {
      this.#stage.faulted('countResult', 'such calls add no items', fault);
      return 0;
    }
  }

  /** How many items have failed by `countFailed`, in a call that succeeded. */
  failedIn(result: unknown, self: unknown): number {
    const countFailed = this.throughput?.countFailed;
    try {
      return countFailed === undefined ? 0 : toCount(countFailed.call(self, result));
    } catch (fault) {
      this.#stage.faulted('countFailed', 'all items of such calls count as processed', fault);
      return 0;
    }
  }

  /** The same by `countFailedInError`, in a call that failed. Undefined stands for all of them. */
  failedInError(error: unknown, self: unknown): number | undefined {
    try {
      const failed = this.throughput?.countFailedInError?.call(self, error);
      return failed === undefined ? undefined : toCount(failed);
    } catch (fault) {
      this.#stage.faulted('countFailedInError', 'all items of such calls count as failed', fault);
      return undefined;
    }
  }

  /** The series that a call with these arguments goes to. */
  seriesOf(self: unknown, ...args: unknown[]): CallSeries {
    if (!this.attributesVary) return this.fixedSeries;
    const first = this.#finder?.find(self, ...args);
    if (this.#findsAll) return first ?? this.fixedSeries;
    const second = this.#latencyFinder?.find(self, ...args);
    return {
      items: (first ?? this.fixedSeries).items,
      duration: (second ?? this.fixedSeries).duration,
      attributes: this.startsSpans
        ? { ...this.fixedSeries.attributes, ...first?.attributes, ...second?.attributes }
        : this.fixedSeries.attributes,
    };
  }

  /** Whether `isFailure` says that a call with this result has failed. */
  isFailure(result: unknown, self: unknown): boolean {
    const isFailure = this.#isFailure;
    if (isFailure === undefined) return false;
    try {
      const answer = isFailure.call(self, result);
      return typeof answer === 'boolean' ? answer : Boolean(immediate(answer));
    } catch (fault) {
      this.#stage.faulted('isFailure', 'such calls count as processed', fault);
      return false;
    }
  }
}

function fixedSeries(stage: Stage | undefined, settings: Settings | undefined): Series | undefined {
  if (settings === undefined) return undefined;
  const { attributes, maxAttributeSets } = settings;
  return stage?.seriesFor(typeof attributes === 'object' ? attributes : {}, maxAttributeSets);
}

function finderFor(
  stage: Stage | undefined,
  settings: Settings | undefined,
  kinds: readonly MeterKind[],
): SeriesFinder | undefined {
  if (stage === undefined || typeof settings?.attributes !== 'function') return undefined;
  return new SeriesFinder(stage, kinds, settings.attributes, settings.maxAttributeSets);
}

function toCount(answer: unknown): number {
  if (Number.isSafeInteger(answer) && (answer as number) >= 0) return answer as number;
  throw notACount(answer);
}

function notACount(answer: unknown): TypeError {
  const given = typeof immediate(answer) === 'number' ? String(answer) : `a value of type ${typeof answer}`;
  return new TypeError(`it must give a whole number of 0 or more, got ${given}`);
}
