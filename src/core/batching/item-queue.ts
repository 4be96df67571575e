import { OTHER_ERROR } from '../meters/error-type.js';
import type { Probe } from '../recording/probe.js';
import type { Stage } from '../stages/stage.js';
import type { AcceptedItems, TakenItems } from './accepted-items.js';
import { coarsen } from './coarsen.js';

/** The most records in a queue. There is one for each call, until they are joined to stay within this. */
const MAX_RECORDS = 10_000;

const MAY_BE_NESTED =
  'Several methods accept items for the same batches. If one of them calls another, write finishedBy on only one';

/** The items that one instance has accepted and that no batch has taken yet, the oldest first. It mirrors the sink's buffer. */
export class ItemQueue {
  readonly #advice: string | undefined;
  #records: AcceptedItems[] = [];
  #coarsenAt = MAX_RECORDS;

  /** `advice` is given along with a warning of items that were never written. */
  constructor(advice: string | undefined) {
    this.#advice = advice;
  }

  /** Adds the items of a call that has just begun. */
  add(accepted: AcceptedItems): AcceptedItems {
    accepted.canStillFail = true;
    accepted.probe.stage.unwritten += accepted.count;
    if (this.#records.push(accepted) > this.#coarsenAt) {
      this.#records = coarsen(this.#records, MAX_RECORDS / 2);
      // Calls that have not ended keep their records, however many they are.
      this.#coarsenAt = Math.max(MAX_RECORDS, 2 * this.#records.length);
    }
    return accepted;
  }

  /** Takes the oldest items for a batch of `stage`. If fewer are waiting it takes those, and the stage warns. */
  take(count: number, stage: Stage): TakenItems {
    const records = this.#records;
    let left = count;
    let whole = 0;
    for (let next = records[0]; next !== undefined && next.count <= left; next = records[++whole]) {
      left -= next.count;
      next.canStillFail = false;
      next.leaveQueue(next.count);
    }
    const taken = records.splice(0, whole);
    const [rest] = records;
    if (left > 0 && rest !== undefined) {
      rest.leaveQueue(left);
      taken.push(rest.split(left));
    } else if (left > 0) {
      const counts = `A batch of ${String(count)} found only ${String(count - left)} waiting, and finishes those`;
      stage.warnOnce(
        'batch',
        `${counts}. Check that both methods count the same items, and set retries if it sends some again`,
      );
    }
    return new Batch(taken, this);
  }

  /** Puts items back at the front. */
  retry(records: readonly AcceptedItems[]): void {
    for (const { probe, count } of records) probe.stage.unwritten += count;
    this.#records = [...records, ...this.#records];
  }

  /** Warns of the items that are waiting, and stops waiting for them. A later batch can still take them. */
  abandon(): void {
    const counts = new Map<Stage, number>();
    for (const record of this.#records) {
      const { probe, count, abandoned } = record;
      if (abandoned || count === 0) continue;
      record.abandoned = true;
      probe.abandonStallWait(count);
      probe.setAside(count);
      counts.set(probe.stage, (counts.get(probe.stage) ?? 0) + count);
    }
    const advice = this.#advice ?? (counts.size > 1 ? MAY_BE_NESTED : undefined);
    for (const [stage, count] of counts) {
      stage.warnOfUnwritten(count);
      if (advice !== undefined) stage.warnOnce(advice, advice);
    }
  }

  /** Takes back all that is waiting, because measuring is off and their batches will not be seen. */
  clear(): void {
    if (this.#records.length === 0) return;
    for (const record of this.#records.splice(0)) {
      record.canStillFail = false;
      if (record.count === 0) continue;
      record.leaveQueue(record.count);
      record.probe.withdraw(record, record.count);
    }
  }
}

/** The items that one call has taken from a queue. Which of them failed is not known, so those are taken to be the newest. */
class Batch implements TakenItems {
  readonly #records: readonly AcceptedItems[];
  readonly #queue: ItemQueue;
  readonly #probes: Probe[] = [];
  #left = 0;
  #next = 0;

  constructor(records: readonly AcceptedItems[], queue: ItemQueue) {
    this.#records = records;
    this.#queue = queue;
    for (const { count, probe } of records) {
      this.#left += count;
      if (!this.#probes.includes(probe)) this.#probes.push(probe);
    }
  }

  finish(processed: number, failed: number, errorType: string | undefined): void {
    const failedHere = Math.min(failed, this.#left);
    const processedHere = Math.min(processed, this.#left - failedHere);
    this.#left -= failedHere + processedHere;
    const releases = this.#probes.flatMap((probe) => probe.holdReports());
    try {
      this.#end(processedHere, undefined);
      this.#end(failedHere, errorType ?? OTHER_ERROR);
    } finally {
      for (const release of releases) release();
    }
  }

  giveBack(): void {
    this.#queue.retry(this.#records.map((record) => record.split(record.count)));
  }

  #end(items: number, errorType: string | undefined): void {
    const again: AcceptedItems[] = [];
    let probe: Probe | undefined;
    let now = NaN;
    let left = items;
    for (let record = this.#records[this.#next]; left > 0 && record !== undefined; record = this.#records[this.#next]) {
      const count = Math.min(left, record.count);
      left -= count;
      if (count === record.count) this.#next++;
      if (count === 0) continue;
      if (record.probe !== probe) now = (probe = record.probe).clock();
      if (errorType !== undefined && record.retries) again.push(record.split(count));
      else record.end(count, errorType, now);
    }
    if (again.length > 0) this.#queue.retry(again);
  }
}
