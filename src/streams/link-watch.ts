import { itemsOf, seriesOf } from '../core/recording/call-inputs.js';
import type { Probe } from '../core/recording/probe.js';
import type { StallWatch } from '../core/stages/stall-watch.js';
import { Watch } from './watch.js';

/** Counts the elements that cross one link of a stream. */
export class LinkWatch extends Watch {
  /** Set while downstream has an element and has not asked for another. */
  #stallWatch: StallWatch | undefined = undefined;

  override wanted(): void {
    super.wanted();
    if (this.#stallWatch === undefined) return;
    const stallWatch = this.#stallWatch;
    this.#stallWatch = undefined;
    stallWatch.ended(1);
  }

  /** An element has come from upstream, and goes downstream next. */
  pass(element: unknown): void {
    if (!this.live()) return;
    const { probe } = this.monitor;
    if (probe.plain) probe.pass(1, probe.series);
    else this.#passWithOptions(probe, element);
  }

  protected settle(): void {
    this.#stallWatch?.withdrew(1);
    this.#stallWatch = undefined;
  }

  #passWithOptions(probe: Probe, element: unknown): void {
    if (probe.stallAfterMs !== undefined && this.#stallWatch === undefined) {
      this.#stallWatch = probe.stage.stallWatch;
      this.#stallWatch.began(1, probe.stallAfterMs);
    }
    const args = [element];
    const items = itemsOf(probe, args);
    const series = seriesOf(probe, args);
    // The user's functions may have ended the stream, and a count after that would open a run that no one ends.
    if (!this.live()) return;
    if (probe.trace !== undefined) {
      probe.trace.count(items, false);
      this.took();
      this.gave();
    }
    probe.pass(items, series);
  }
}
