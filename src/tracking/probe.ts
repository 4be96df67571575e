import { countErrorType } from './error-type.js';
import { generation } from './generation.js';
import type { LatencyMeter } from './latency-meter.js';
import type { Meter } from './meter.js';
import { Sampler } from './sampler.js';
import type { Series } from './series.js';
import type { Settings } from './settings.js';
import type { Stage } from './stage.js';
import type { ThroughputMeter } from './throughput-meter.js';
import type { Timeline } from './timeline.js';
import type { Tracer } from './tracer.js';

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
 * Feeds the meters of one place in the user's code, and reads the clock for both at once. This is the path of every
 * item, and it allocates nothing. Where `plain` is false, go through a `Call`, which applies the other options.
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
  readonly tracer: Tracer | undefined;
  /** Each call is one item, and no option or tracer needs to see it. */
  readonly plain: boolean;
  /** The clock that calls are timed by. */
  readonly timeline: Timeline;
  /** The throughput meter's clock, if it is in another registry than the latency meter. */
  readonly #otherTimeline: Timeline | undefined;
  readonly #starts: Sampler;
  /** Picks ends to read the clock at, where throughput wants more readings than latency makes. */
  readonly #ends: Sampler | undefined;
  /** Picks the same for items that are no calls, which latency never times. */
  readonly #passes: Sampler;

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
    this.tracer = this.stage.table.tracer;
    const extras = [this.isFailure, this.slowMs, this.stallAfterMs, this.tracer, first?.count];
    this.plain = extras.every((extra) => extra === undefined) && !this.attributesVary;
    this.timeline = (latency ?? throughput)!.meter.stage.timeline;
    this.#otherTimeline = this.stage.timeline === this.timeline ? undefined : this.stage.timeline;
    this.#starts = new Sampler(second?.sampleEvery ?? 1);
    this.#ends =
      first && first.sampleEvery < (second?.sampleEvery ?? Infinity) ? new Sampler(first.sampleEvery) : undefined;
    this.#passes = new Sampler(first?.sampleEvery ?? 1);
  }

  get attributesVary(): boolean {
    const [first, second] = [this.throughputSettings, this.latencySettings];
    return typeof first?.attributes === 'function' || typeof second?.attributes === 'function';
  }

  /** Counts items as received. Gives the start time to pass to `end`, or `UNTIMED`. */
  begin(items: number, series: SeriesPair): number {
    const { throughput, latency } = this;
    if (throughput !== undefined) {
      if (!throughput.running) return this.#beginRun(items, series);
      throughput.received += items;
      series.items!.received += items;
    }
    if (latency === undefined) return UNTIMED;
    if (!latency.running) return this.#beginRun(0, series);
    return this.#starts.due() ? this.timeline.now() : UNTIMED;
  }

  /** Counts items as processed, or as failed if there is an `errorType`, and records the call's duration. */
  end(items: number, series: SeriesPair, startedAt: number, errorType?: string): void {
    const timed = !Number.isNaN(startedAt);
    const now = timed || this.#ends?.due() === true ? this.timeline.now() : UNTIMED;
    const { throughput } = this;
    if (throughput !== undefined) {
      const finishedAt = this.#otherTimeline === undefined ? now : this.#otherTimeline.now();
      if (errorType === undefined) {
        series.items!.processed += items;
        throughput.process(items, finishedAt);
      } else if (items > 0) {
        countErrorType(series.items!.failed, errorType, items);
        throughput.fail(items, finishedAt);
      }
    }
    if (timed) this.record(now > startedAt ? now - startedAt : 0, now, series, errorType);
  }

  /** Counts items that are received and processed in one moment, with no call to time. Needs a throughput meter. */
  pass(items: number, series: SeriesPair): void {
    this.receive(items, series);
    series.items!.processed += items;
    this.throughput!.process(items, this.#passes.due() ? this.stage.timeline.now() : UNTIMED);
  }

  /** Records a duration. */
  record(ms: number, now: number, series: SeriesPair, errorType: string | undefined): void {
    series.duration!.recorder?.record(ms, errorType);
    this.latency!.record(ms, now);
  }

  /** Counts items as received, with no call to time. */
  receive(items: number, series: SeriesPair): void {
    const { throughput, latency } = this;
    if (throughput?.running === false || latency?.running === false) this.#beginRun(0, series);
    if (throughput === undefined) return;
    throughput.received += items;
    series.items!.received += items;
  }

  /** Takes back a `begin` whose work turned out to be lazy. */
  withdraw(items: number, series: SeriesPair): void {
    if (this.throughput !== undefined) {
      this.throughput.received -= items;
      series.items!.received -= items;
    }
    this.throughput?.cancelIfEmpty();
    this.latency?.cancelIfEmpty();
  }

  #beginRun(items: number, series: SeriesPair): number {
    const idle = [this.throughput, this.latency].filter((meter) => meter?.running === false) as Meter[];
    for (const meter of idle) meter.open();
    const now = this.timeline.now();
    for (const meter of idle) meter.startAt(meter.stage.timeline === this.timeline ? now : meter.stage.timeline.now());
    this.receive(items, series);
    return this.latency !== undefined && this.#starts.due() ? now : UNTIMED;
  }
}

function fixedSeries(feed: Feed<Meter> | undefined): Series | undefined {
  if (feed === undefined) return undefined;
  const { attributes, maxAttributeSets } = feed.settings;
  return feed.meter.stage.seriesFor(typeof attributes === 'object' ? attributes : {}, maxAttributeSets);
}
