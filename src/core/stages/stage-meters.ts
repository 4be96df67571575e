import { UNTIMED } from '../../platform/clock.js';
import { recordPostponed } from '../../platform/stack-overflow.js';
import type { Timeline } from '../../platform/timeline.js';
import { LatencyMeter } from '../meters/latency-meter.js';
import { MeterRuns, type RunListener } from '../meters/meter-runs.js';
import type { Series } from '../meters/series.js';
import type { GivenSettings, MeterKind } from '../meters/settings.js';
import { ThroughputMeter } from '../meters/throughput-meter.js';

/** The most durations that wait in a buffer. */
const BUFFERED_DURATIONS = 256;

/** Holds calls that are not in the meters yet. */
export interface Drainable {
  /** Hands them over to the meters, and takes no more until it is opened again. */
  drain(): void;
}

/** How much a buffer may hold before the meters must see a call. */
export interface BufferLimits {
  readonly items: number;
  readonly durations: number;
  /** A call that ends at this time or later may not wait. */
  readonly deadline: number;
  /** Where to keep the durations. */
  readonly store: Float64Array | undefined;
}

/** What a buffer held. All the calls that ended succeeded. */
export interface BufferedCalls {
  readonly calls: number;
  readonly received: number;
  /** The items processed up to the last clock reading, which was `lastAt`, and those processed after it. */
  readonly timedItems: number;
  readonly untimedItems: number;
  readonly lastAt: number;
  readonly durations: number;
}

/** The meters of one stage, and the only way to them. Every method first drains the buffer, so none gives stale figures. */
export class StageMeters {
  readonly #timeline: Timeline;
  readonly #listener: RunListener;
  #throughput: MeterRuns<ThroughputMeter> | undefined;
  #latency: MeterRuns<LatencyMeter> | undefined;
  #buffer: Drainable | undefined;
  #durationStore: Float64Array | undefined;

  constructor(timeline: Timeline, listener: RunListener) {
    this.#timeline = timeline;
    this.#listener = listener;
  }

  get running(): boolean {
    return this.#throughput?.running === true || this.#latency?.running === true;
  }

  /** A meter's settings and state. Reading those needs no drain. */
  setupOf(kind: MeterKind): Pick<MeterRuns, 'given' | 'settings' | 'running' | 'samplingFor'> | undefined {
    return kind === 'throughput' ? this.#throughput : this.#latency;
  }

  /** The meters, brought up to date. */
  current(): { throughput?: MeterRuns<ThroughputMeter>; latency?: MeterRuns<LatencyMeter> } {
    recordPostponed();
    this.#drain();
    return { throughput: this.#throughput, latency: this.#latency };
  }

  /** Starts measuring one kind, or changes its settings. */
  configure(kind: MeterKind, given: GivenSettings, defaults: GivenSettings): void {
    const runs = this.current()[kind];
    const [timeline, listener] = [this.#timeline, this.#listener];
    if (runs) runs.configure(given, defaults);
    else if (kind === 'latency')
      this.#latency = new MeterRuns(kind, new LatencyMeter(timeline), listener, given, defaults);
    else this.#throughput = new MeterRuns(kind, new ThroughputMeter(timeline), listener, given, defaults);
  }

  /** Counts a call as begun, and its items as received. Its meters must be running. */
  receive(items: number, series: Series | undefined): void {
    this.#drain();
    this.#throughput?.countCalls(1);
    this.#throughput?.meter.receive(items);
    series?.receive(items);
  }

  /** Takes back a `receive`. */
  withdraw(items: number, series: Series | undefined): void {
    this.#drain();
    this.#throughput?.meter.receive(-items);
    series?.receive(-items);
    this.#throughput?.withdrawCall();
  }

  /** Counts calls as begun for the latency meter, which has no items. */
  countTimedCalls(calls: number): void {
    this.#latency?.countCalls(calls);
  }

  /** Takes one of those back. */
  withdrawTimedCall(): void {
    this.#drain();
    this.#latency?.withdrawCall();
  }

  /** See `ThroughputMeter.setAside`. The buffer holds nothing that this depends on. */
  setAside(items: number): void {
    this.#throughput?.meter.setAside(items);
  }

  /** Counts items as processed, or as failed if there is an `errorType`. `reading` may be `UNTIMED`. */
  finishItems(items: number, series: Series | undefined, reading: number, errorType: string | undefined): void {
    const runs = this.#throughput;
    if (runs === undefined || items === 0) return;
    this.#drain();
    const processed = errorType === undefined ? items : 0;
    if (errorType === undefined) series?.process(items);
    else series?.fail(items, errorType);
    if (errorType === undefined && !runs.isCheckpoint(items, reading)) {
      runs.meter.finish(items, 0, reading);
      return;
    }
    const now = Number.isNaN(reading) ? this.#timeline.now() : reading;
    openIfIdle(runs, now);
    runs.meter.finish(processed, items - processed, now);
    runs.checkpoint(processed, now);
  }

  /** Records the duration of a call that ended at `now`. */
  recordDuration(ms: number, series: Series | undefined, now: number, errorType: string | undefined): void {
    const runs = this.#latency;
    if (runs === undefined) return;
    this.#drain();
    series?.recorder?.record(ms, errorType);
    const isCheckpoint = runs.isCheckpoint(1, now);
    openIfIdle(runs, now - ms);
    runs.meter.record(ms, now, errorType !== undefined, runs.settings.sampleEvery);
    if (isCheckpoint) runs.checkpoint(1, now);
  }

  /** Lets a buffer hold calls for the meters of some kinds, which must be running, in place of any other buffer. */
  admit(buffer: Drainable, countsItems: boolean, timesCalls: boolean): BufferLimits {
    this.#drain();
    this.#buffer = buffer;
    const throughput = countsItems ? this.#throughput : undefined;
    const latency = timesCalls ? this.#latency : undefined;
    return {
      items: throughput?.countUntilCheckpoint ?? Infinity,
      durations: Math.min(latency?.countUntilCheckpoint ?? Infinity, BUFFERED_DURATIONS),
      deadline: Math.min(throughput?.checkpointTime ?? Infinity, latency?.checkpointTime ?? Infinity),
      store: latency && (this.#durationStore ??= new Float64Array(BUFFERED_DURATIONS)),
    };
  }

  /** Takes a buffer's items. Without a series, the calls have gone to theirs already. */
  addBufferedItems(held: BufferedCalls, series: Series | undefined): void {
    const runs = this.#throughput;
    runs?.countCalls(held.calls);
    runs?.meter.receive(held.received);
    runs?.meter.finish(held.timedItems, 0, held.lastAt);
    runs?.meter.finish(held.untimedItems, 0, UNTIMED);
    series?.receive(held.received);
    series?.process(held.timedItems + held.untimedItems);
  }

  /** Takes a buffer's durations. Without a series, the calls have gone to theirs already. */
  addBufferedDurations(held: BufferedCalls, series: Series | undefined): void {
    this.countTimedCalls(held.calls);
    const [runs, store] = [this.#latency, this.#durationStore];
    if (held.durations === 0 || runs === undefined || store === undefined) return;
    runs.meter.recordAll(store, held.durations, held.lastAt, runs.settings.sampleEvery);
    series?.recorder?.recordAll(store, held.durations);
  }

  #drain(): void {
    // Forgotten last, so that a stack overflow here cannot leave an open buffer that nothing drains.
    this.#buffer?.drain();
    this.#buffer = undefined;
  }
}

/** Work that was in flight at a final report ends in a run of its own. */
function openIfIdle(runs: MeterRuns, startedAt: number): void {
  if (runs.running) return;
  runs.open();
  runs.startAt(startedAt);
}
