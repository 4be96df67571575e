import type { CallSeries } from '../core/recording/call-options.js';
import type { Probe } from '../core/recording/probe.js';

/** An input that has no output yet. The element itself is not kept. */
export class PendingInput {
  readonly key: unknown;
  /** An input ends on the probe that it began on. */
  readonly probe: Probe;
  readonly series: CallSeries;
  startedAt: number;
  /** Set when the output was ready before it could be read. */
  endedAt: number | undefined = undefined;
  /** The flow has taken it and has no room to work on it yet. */
  queued = false;
  older: PendingInput | undefined = undefined;
  newer: PendingInput | undefined = undefined;
  nextOfKey: PendingInput | undefined = undefined;
  /** Kept up to date on the oldest input of a key only. */
  lastOfKey: PendingInput = this;

  constructor(key: unknown, probe: Probe, series: CallSeries, startedAt: number) {
    this.key = key;
    this.probe = probe;
    this.series = series;
    this.startedAt = startedAt;
  }
}

/**
 * Inputs by key and by age, each step in constant time. A `Map` alone knows its oldest entry too, but finding it
 * gets slower with every entry that is deleted.
 */
export class PendingInputs {
  #size = 0;
  #oldest: PendingInput | undefined = undefined;
  #newest: PendingInput | undefined = undefined;
  readonly #firstOfKey = new Map<unknown, PendingInput>();

  get size(): number {
    return this.#size;
  }

  get oldest(): PendingInput | undefined {
    return this.#oldest;
  }

  add(input: PendingInput): void {
    const first = this.#firstOfKey.get(input.key);
    if (first === undefined) {
      this.#firstOfKey.set(input.key, input);
    } else {
      first.lastOfKey.nextOfKey = input;
      first.lastOfKey = input;
    }
    input.older = this.#newest;
    if (this.#newest === undefined) this.#oldest = input;
    else this.#newest.newer = input;
    this.#newest = input;
    this.#size++;
  }

  /** Removes the oldest input that has this key. */
  take(key: unknown): PendingInput | undefined {
    const input = this.#firstOfKey.get(key);
    if (input === undefined) return undefined;
    const { older, newer, nextOfKey } = input;
    if (nextOfKey === undefined) {
      this.#firstOfKey.delete(key);
    } else {
      nextOfKey.lastOfKey = input.lastOfKey;
      this.#firstOfKey.set(key, nextOfKey);
    }
    if (older === undefined) this.#oldest = newer;
    else older.newer = newer;
    if (newer === undefined) this.#newest = older;
    else newer.older = older;
    this.#size--;
    return input;
  }
}
