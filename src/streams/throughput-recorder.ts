import type { Probe } from '../core/recording/probe.js';
import { StreamRecorder } from './stream-recorder.js';

/** Counts the elements that pass one point of a stream. */
export class ThroughputRecorder extends StreamRecorder {
  /** The probe that checks for a stall, while downstream has an element and has not asked for another. */
  #stallProbe: Probe | undefined = undefined;

  override downstreamReady(): void {
    super.downstreamReady();
    const stallProbe = this.#stallProbe;
    this.#stallProbe = undefined;
    stallProbe?.endStallWait(1);
  }

  /** An element has come from upstream, and goes downstream next. */
  pass(element: unknown): void {
    if (!this.startUnlessEnded()) return;
    const { probe } = this.monitor;
    const { hasCount, attributesVary, limits, fixedSeries } = probe.options;
    if (hasCount || attributesVary || (limits ?? probe.trace) !== undefined) this.#passWithOptions(probe, element);
    else if (probe.buffer.isOpen) probe.buffer.endPlain(probe.buffer.beginPlain());
    else probe.pass(1, fixedSeries);
  }

  protected abandonPending(): void {
    this.#stallProbe?.abandonStallWait(1);
    this.#stallProbe = undefined;
  }

  #passWithOptions(probe: Probe, element: unknown): void {
    const { options } = probe;
    if (options.limits !== undefined && this.#stallProbe === undefined) {
      this.#stallProbe = probe;
      probe.beginStallWait(1);
    }
    const items = options.itemsOf(undefined, element);
    const series = options.seriesOf(undefined, element);
    // The user's functions may have ended the stream, and a count after that would open a run that no one ends.
    if (!this.startUnlessEnded()) return;
    if (probe.trace !== undefined) {
      probe.trace.count(items, false);
      this.inputTaken();
      this.outputSent();
    }
    probe.pass(items, series);
  }
}
