import type { Tallies } from '../instances/tallies.js';
import { OTHER_ERROR } from '../meters/error-type.js';
import type { CallSeries } from '../recording/call-options.js';
import type { Probe, Work } from '../recording/probe.js';

/** Items that a batch has taken from a queue. */
export interface TakenItems {
  finish(processed: number, failed: number, errorType: string | undefined): void;
  /** Puts them back, because the batch has not started after all. */
  giveBack(): void;
}

/** Items that one call of a method with `finishedBy` has accepted. They are in flight on its probe until they end here. */
export class AcceptedItems implements Work {
  // One is made for each call, and on Node 20 #private fields make that slower.
  readonly probe: Probe;
  readonly series: CallSeries;
  readonly tallies: Tallies | undefined;
  /** Failed items go back to the queue. */
  readonly retries: boolean;
  startedAt: number;
  count: number;
  /** The call that accepted them has not ended, and no batch has taken them. So it may still fail them. */
  canStillFail = false;
  /** They were waiting when their instance was disposed of, and have been warned of. */
  abandoned = false;
  /** In a chain such as add, compress, write: the items of `add`, which end as those of `compress` do. */
  upstream: TakenItems | undefined = undefined;

  constructor(
    probe: Probe,
    count: number,
    series: CallSeries,
    tallies: Tallies | undefined,
    startedAt: number,
    retries: boolean,
  ) {
    this.probe = probe;
    this.series = series;
    this.tallies = tallies;
    this.retries = retries;
    this.startedAt = startedAt;
    this.count = count;
  }

  /** Notes that some of the items no longer wait in the queue. */
  leaveQueue(count: number): void {
    if (!this.abandoned) {
      this.probe.stage.unwritten -= count;
    } else if (count > 0) {
      this.probe.beginStallWait(count);
      this.probe.setAside(-count);
    }
  }

  /** Ends the call that accepted the items. They stay in flight, but for those that it failed and no batch has taken. */
  callEnded(failed: number, errorType: string | undefined): void {
    const count = this.canStillFail ? Math.min(failed, this.count) : 0;
    this.canStillFail = false;
    if (count === 0) return;
    this.leaveQueue(count);
    this.end(count, errorType ?? OTHER_ERROR, this.probe.clock());
  }

  /** Takes some of the items away, into a record of their own. */
  split(count: number): AcceptedItems {
    const part = new AcceptedItems(this.probe, count, this.series, this.tallies, this.startedAt, this.retries);
    part.upstream = this.upstream;
    this.count -= count;
    return part;
  }

  /** Ends some of the items at `now`, each with a duration of its own. Bytes share one. */
  end(count: number, errorType: string | undefined, now: number): void {
    const { probe } = this;
    this.count -= count;
    probe.end(this, count, errorType === undefined ? 0 : count, errorType, now);
    if (count > 1 && probe.options.throughput?.countsBytes !== true)
      probe.repeatDuration(this, count - 1, errorType, now);
    probe.trace?.count(count, errorType !== undefined);
    this.upstream?.finish(errorType === undefined ? count : 0, errorType === undefined ? 0 : count, errorType);
  }
}
