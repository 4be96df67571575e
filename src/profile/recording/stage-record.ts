import { Histogram } from '../../core/statistics/histogram.js';
import { Crowding } from './crowding.js';
import { Occupancy } from './occupancy.js';
import type { Account } from './path/account.js';
import { StreamRecord } from './stream-record.js';
import { TimeSlots } from './time-slots.js';

/** The calls from one stage to another. */
export interface EdgeCount {
  calls: number;
  ended: number;
  failed: number;
  sumMs: number;
}

/** All that one profile knows of one stage. */
export class StageRecord {
  readonly name: string;
  /** Its thread time and waits, where the event loop is followed. */
  readonly account: Account | undefined;
  #itemsName = 'calls';
  #calls = 0;
  #items = 0;
  #failed = 0;
  #endedCalls = 0;
  #fastestOwnMs = 0;
  #isLazy = false;
  #stream: StreamRecord | undefined = undefined;
  /** The calls in progress. */
  readonly active = new Occupancy();
  /** Those of them that are not waiting on a stage below. */
  readonly self = new Occupancy();
  readonly durations = new Histogram();
  readonly crowding = new Crowding();
  readonly slots = new TimeSlots();
  readonly callers = new Map<StageRecord, EdgeCount>();
  /** For a stream monitor, the monitors just upstream. */
  readonly feeders = new Set<StageRecord>();

  constructor(name: string, account: Account | undefined) {
    this.account = account;
    this.name = name;
  }

  get itemsName(): string {
    return this.#itemsName;
  }

  get calls(): number {
    return this.#calls;
  }

  get items(): number {
    return this.#items;
  }

  get failed(): number {
    return this.#failed;
  }

  get endedCalls(): number {
    return this.#endedCalls;
  }

  /** The least time that any call which ended spent in no stage below. */
  get fastestOwnMs(): number {
    return this.#fastestOwnMs;
  }

  /** Its calls give lazy results, such as generators. */
  get isLazy(): boolean {
    return this.#isLazy;
  }

  get stream(): StreamRecord | undefined {
    return this.#stream;
  }

  /** A lazy call that was never started leaves nothing worth a row. */
  get blank(): boolean {
    return this.#calls + this.#items + this.#failed + this.durations.count + this.self.coveredMs === 0 && !this.#stream;
  }

  count(items: number, failed: boolean, now: number): void {
    if (failed) {
      this.#failed += items;
    } else {
      this.#items += items;
      this.slots.add(items, now);
    }
  }

  nameItems(itemsName: string | undefined): void {
    this.#itemsName = itemsName ?? this.#itemsName;
  }

  /** A negative number takes calls back. */
  countCalls(calls: number): void {
    this.#calls += calls;
  }

  callEnded(ownMs: number, callsAtStart: number): void {
    this.crowding.add(callsAtStart, ownMs);
    if (this.#endedCalls++ === 0 || ownMs < this.#fastestOwnMs) this.#fastestOwnMs = ownMs;
  }

  markLazy(): void {
    this.#isLazy = true;
  }

  /** Makes this the stage of a stream monitor, which has items even where it only times them. */
  asStream(): StreamRecord {
    if (this.#itemsName === 'calls') this.#itemsName = 'items';
    return (this.#stream ??= new StreamRecord());
  }
}
