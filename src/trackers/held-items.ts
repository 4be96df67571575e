import type { Probe } from '../core/recording/probe.js';
import { UNTIMED } from '../platform/clock.js';

/** The unfinished items that one tracker has counted in one series. Others may share its stage. */
export class HeldItems {
  #probe: Probe;
  #count = 0;
  /** Those that were unfinished when the tracker closed. They may still finish, but nothing waits for them. */
  #abandoned = 0;

  constructor(probe: Probe) {
    this.#probe = probe;
  }

  get probe(): Probe {
    return this.#probe;
  }

  get count(): number {
    return this.#count;
  }

  receive(items: number): void {
    this.#probe.receive(items, this.#probe.options.fixedSeries);
    this.#count += items;
  }

  finish(items: number, errorType: string | undefined): void {
    this.#count -= items;
    if (this.#abandoned > this.#count) this.#setAbandoned(this.#count);
    const work = { series: this.#probe.options.fixedSeries, startedAt: UNTIMED };
    this.#probe.end(work, items, errorType === undefined ? 0 : items, errorType);
  }

  abandon(): void {
    this.#setAbandoned(this.#count);
  }

  /** Goes on with another probe. If that counts in another series, the items are received there, and taken back here. */
  moveTo(probe: Probe): void {
    const [previous, items, abandoned] = [this.#probe, this.#count, this.#abandoned];
    if (items > 0 && probe.options.fixedSeries.items !== previous.options.fixedSeries.items) {
      this.#setAbandoned(0);
      probe.receive(items, probe.options.fixedSeries);
      previous.withdraw({ series: previous.options.fixedSeries }, items);
      this.#probe = probe;
      this.#setAbandoned(abandoned);
    } else if (items > abandoned) {
      probe.beginStallWait(items - abandoned);
      previous.abandonStallWait(items - abandoned);
    }
    this.#probe = probe;
  }

  #setAbandoned(abandoned: number): void {
    const more = abandoned - this.#abandoned;
    this.#abandoned = abandoned;
    this.#probe.setAside(more);
    if (more > 0) this.#probe.abandonStallWait(more);
    else if (more < 0) this.#probe.beginStallWait(-more);
  }
}
