import { Histogram } from '../../core/statistics/histogram.js';
import { Occupancy } from './occupancy.js';
import type { Account } from './path/account.js';
import type { StreamRecord } from './stream-record.js';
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
  itemsName = 'calls';
  calls = 0;
  items = 0;
  failed = 0;
  /** The least self time of any call that ended. */
  leastSelfMs = Infinity;
  /** Its calls give lazy results, such as generators. */
  isLazy = false;
  stream: StreamRecord | undefined = undefined;
  /** The calls in progress. */
  readonly active = new Occupancy();
  /** Those of them that are not waiting on a stage below. */
  readonly self = new Occupancy();
  readonly durations = new Histogram();
  readonly slots = new TimeSlots();
  readonly callers = new Map<StageRecord, EdgeCount>();
  /** For a stream monitor, the monitors just upstream. */
  readonly feeders = new Set<StageRecord>();

  constructor(name: string, account: Account | undefined) {
    this.account = account;
    this.name = name;
  }

  /** A lazy call that was never started leaves nothing worth a row. */
  get blank(): boolean {
    return this.calls + this.items + this.failed + this.durations.count + this.self.coveredMs === 0 && !this.stream;
  }

  count(items: number, failed: boolean, now: number): void {
    if (failed) {
      this.failed += items;
    } else {
      this.items += items;
      this.slots.add(items, now);
    }
  }
}
