import type { Timeline } from '../../platform/timeline.js';
import { countErrorType } from '../meters/error-type.js';
import type { LatencyMeter } from '../meters/latency-meter.js';
import type { Meter } from '../meters/meter.js';
import type { Series } from '../meters/series.js';
import type { Settings } from '../meters/settings.js';
import type { ThroughputMeter } from '../meters/throughput-meter.js';
import { generation } from '../stages/generation.js';
import type { Stage } from '../stages/stage.js';
import { Sampler } from '../statistics/sampler.js';
import { Tally } from './call-buffer.js';
import type { Trace } from './tracer.js';

/** Stands for a clock reading that was not made. */
export const UNTIMED = NaN;

/** A meter, with the settings that one place in the user's code feeds it by. */
export interface Feed<M extends Meter> {
  readonly meter: M;
  readonly settings: Settings;
}

/** The series that a call's items and its duration go to. */
export interface SeriesPair {
  readonly items: Series | undefined;
  readonly duration: Series | undefined;
}

/**
 * Feeds the meters of one place in the user's code, and reads the clock for both at once. Where `plain` is false, go
 * through a `Call`, which applies the other options. Where it is true, `openTally` gives the quickest way.
 */
export class Probe {
  readonly generation = generation.current;
  /** The stage that warnings and profiles name: the one that counts items, if there are two. */
  readonly stage: Stage;
  readonly throughput: ThroughputMeter | undefined;
  readonly latency: LatencyMeter | undefined;
  readonly throughputSettings: Settings | undefined;
  readonly latencySettings: Settings | undefined;
  /** Where calls go unless an `attributes` function says otherwise. */
  readonly series: SeriesPair;
  readonly isFailure: Settings['isFailure'];
  readonly slowMs: number | undefined;
  readonly stallAfterMs: number | undefined;
  readonly trace: Trace | undefined;
  readonly attributesVary: boolean;
  /** Each call is one item, and no option needs to see it. */
  readonly simple: boolean;
  /** It is simple, and no tracer needs to see it either. */
  readonly plain: boolean;
  /** The clock that calls are timed by. */
  readonly timeline: Timeline;
  /** The throughput meter's clock, if it is in another registry than the latency meter. */
  readonly #otherTimeline: Timeline | undefined;
  readonly #starts: Sampler | undefined;
  /** Picks ends to read the clock at, where throughput wants more readings than latency makes. */
  readonly #ends: Sampler | undefined;
  /** Picks the same for items that are no calls, which latency never times. */
  readonly #passes: Sampler | undefined;
  /** Plain calls that feed one stage have one. */
  readonly #tally: Tally | undefined;

  constructor(throughput: Feed<ThroughputMeter> | undefined, latency: Feed<LatencyMeter> | undefined) {
    const [first, second] = [throughput?.settings, latency?.settings];
    this.stage = (throughput ?? latency)!.meter.stage;
    this.throughput = throughput?.meter;
    this.latency = latency?.meter;
    this.throughputSettings = first;
    this.latencySettings = second;
    this.series = { items: fixedSeries(throughput), duration: fixedSeries(latency) };
    this.isFailure = first?.isFailure ?? second?.isFailure;
    this.slowMs = second?.slowMs ?? first?.slowMs;
    this.stallAfterMs = first?.stallAfterMs ?? second?.stallAfterMs;
    this.trace = this.stage.table.tracer?.follow(this);
    this.attributesVary = typeof first?.attributes === 'function' || typeof second?.attributes === 'function';
    const extras = [this.isFailure, this.slowMs, this.stallAfterMs, first?.count];
    this.simple = extras.every((extra) => extra === undefined) && !this.attributesVary;
    this.plain = this.simple && this.trace === undefined;
    this.timeline = (latency ?? throughput)!.meter.stage.timeline;
    this.#otherTimeline = this.stage.timeline === this.timeline ? undefined : this.stage.timeline;
    this.#starts = latency?.meter.samplerFor(latency.settings.sampleEvery);
    this.#passes = throughput?.meter.samplerFor(throughput.settings.sampleEvery);
    this.#ends = (first?.sampleEvery ?? Infinity) < (second?.sampleEvery ?? Infinity) ? this.#passes : undefined;
    const oneStage = (this.latency?.stage ?? this.stage) === this.stage;
    this.#tally = this.plain && oneStage ? new Tally(this, this.#starts, this.#ends) : undefined;
  }

  /** The tally for the next call, unless that needs more: it starts a run, or its duration cannot wait. */
  openTally(): Tally | undefined {
    const tally = this.#tally;
    if (tally === undefined || tally.open) return tally;
    if (this.throughput?.running === false || this.latency?.running === false) return undefined;
    if (this.series.duration?.recorder?.immediate === true) return undefined;
    if (this.stage.discarded || this.stage.table.tracer !== undefined) return undefined;
    this.stage.fold();
    tally.reopen();
    return tally;
  }

  /** Counts items as received. Gives the start time to pass to `end`, or `UNTIMED`. */
  begin(items: number, series: SeriesPair): number {
    const runStart = this.receive(items, series);
    if (this.#starts?.due() !== true) return UNTIMED;
    return Number.isNaN(runStart) ? this.timeline.now() : runStart;
  }

  /**
   * Counts items as processed, or as failed if there is an `errorType`, and records the call's duration. Give
   * `endedAt` if the clock has just been read.
   */
  end(items: number, series: SeriesPair, startedAt: number, errorType?: string, endedAt = UNTIMED): void {
    if (this.#tally?.open === true && items === 1 && series === this.series && errorType === undefined) {
      this.#tally.end(startedAt);
      return;
    }
    const wanted = !Number.isNaN(startedAt) || this.#ends?.due() === true;
    const now = wanted && Number.isNaN(endedAt) ? this.timeline.now() : endedAt;
    this.#endAt(items, series, now - startedAt, now, errorType);
  }

  /** Ends a call that its tally has no room for, by the readings that the tally has made. */
  endPlain(ms: number, now: number): void {
    this.#endAt(1, this.series, ms, now, undefined);
  }

  /** Counts items that are received and processed in one moment, with no call to time. Needs a throughput meter. */
  pass(items: number, series: SeriesPair): void {
    const tally = items === 1 && series === this.series && this.latency === undefined ? this.openTally() : undefined;
    if (tally !== undefined) {
      tally.end(tally.begin());
      return;
    }
    this.receive(items, series);
    series.items!.processed += items;
    this.throughput!.process(items, this.#passes!.due() ? this.stage.timeline.now() : UNTIMED);
  }

  /** Records a duration. */
  record(ms: number, now: number, series: SeriesPair, errorType: string | undefined): void {
    this.latency!.stage.fold();
    series.duration!.recorder?.record(ms, errorType);
    this.latency!.record(ms, now);
  }

  /** Counts items as received, with no call to time. If that starts a run, gives the time that it read. */
  receive(items: number, series: SeriesPair): number {
    const { throughput, latency } = this;
    this.stage.fold();
    const runStart = throughput?.running === false || latency?.running === false ? this.#beginRun() : UNTIMED;
    if (throughput !== undefined) {
      throughput.received += items;
      series.items!.received += items;
      throughput.arrivals++;
    }
    if (latency !== undefined) latency.arrivals++;
    return runStart;
  }

  /** Takes back a `begin` whose work turned out to be lazy. */
  withdraw(items: number, series: SeriesPair): void {
    this.stage.fold();
    if (this.throughput !== undefined) {
      this.throughput.received -= items;
      series.items!.received -= items;
    }
    this.throughput?.withdraw();
    this.latency?.withdraw();
  }

  #endAt(items: number, series: SeriesPair, ms: number, now: number, errorType: string | undefined): void {
    const { throughput } = this;
    if (throughput !== undefined) {
      const finishedAt = this.#otherTimeline === undefined ? now : this.#otherTimeline.now();
      this.stage.fold();
      if (errorType === undefined) {
        series.items!.processed += items;
        throughput.process(items, finishedAt);
      } else if (items > 0) {
        countErrorType(series.items!.failed, errorType, items);
        throughput.fail(items, finishedAt);
      }
    }
    if (!Number.isNaN(ms)) this.record(ms > 0 ? ms : 0, now, series, errorType);
  }

  #beginRun(): number {
    const idle = [this.throughput, this.latency].filter((meter) => meter?.running === false) as Meter[];
    for (const meter of idle) meter.open();
    const now = this.timeline.now();
    for (const meter of idle) meter.startAt(meter.stage.timeline === this.timeline ? now : meter.stage.timeline.now());
    return now;
  }
}

function fixedSeries(feed: Feed<Meter> | undefined): Series | undefined {
  if (feed === undefined) return undefined;
  const { attributes, maxAttributeSets } = feed.settings;
  return feed.meter.stage.seriesFor(typeof attributes === 'object' ? attributes : {}, maxAttributeSets);
}
