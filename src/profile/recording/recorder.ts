import type { Stage } from '../../core/stages/stage.js';
import { OVERFLOW_STAGE } from '../../core/stages/stage-table.js';
import type { Timeline } from '../../platform/timeline.js';
import { Contexts } from './contexts.js';
import type { Frame } from './frame.js';
import { HoldUps } from './hold-ups.js';
import { Occupancy } from './occupancy.js';
import type { EventLoop } from './path/event-loop.js';
import { type LoopReading, PathFollower } from './path/path-follower.js';
import { type EdgeCount, StageRecord } from './stage-record.js';
import { Stopwatch } from './stopwatch.js';
import { asyncHooksRun, type CallContexts, StoredContexts } from './stored-contexts.js';

/** The most stages in a profile. Further ones are added up in the overflow stage. */
const MAX_STAGES = 1000;
/** The most unnamed stages of one kind that get a row each. A program may make one for every request. */
const MAX_UNNAMED = 20;
/** The most edges and links in a profile. Further ones are left out, and self times stay right. */
const MAX_EDGES = 10_000;

/** What a recorder has when it stops. */
export interface Recording {
  readonly wallMs: number;
  readonly measuredMs: number;
  readonly records: readonly StageRecord[];
  readonly holdUps: HoldUps;
  /** Absent where the event loop was not followed. */
  readonly loop: LoopReading | undefined;
}

/** What one profile records. It knows stages by name, so it loses nothing when one is closed or the registry reset. */
export class Recorder {
  #running = true;
  readonly contexts: CallContexts;
  readonly follower: PathFollower | undefined;
  /** Runs after each piece of a stage's work has been recorded. */
  readonly afterWork: (() => void) | undefined;
  /** Hears, with the stopwatch's time, when another stage's code begins to run. Only where the loop is followed. */
  onStageChange: ((stage: string | undefined, now: number) => void) | undefined = undefined;
  readonly stopwatch: Stopwatch;
  /** The calls in progress in any stage. */
  readonly measured = new Occupancy();
  readonly holdUps = new HoldUps();
  readonly #records = new Map<string, StageRecord>();
  readonly #unnamedCounts = new Map<string, number>();
  #edgeCount = 0;

  /** @param loop the event loop, if its times are those of the timeline's clock. */
  constructor(timeline: Timeline, loop: EventLoop | undefined, afterWork: (() => void) | undefined) {
    const stopwatch = new Stopwatch(timeline);
    this.stopwatch = stopwatch;
    this.follower =
      loop &&
      new PathFollower(
        loop,
        () => stopwatch.now(),
        (frame, now) => this.onStageChange?.(frame?.owner?.name, now),
      );
    this.contexts = asyncHooksRun() ? new Contexts(this.follower) : new StoredContexts();
    this.afterWork = afterWork;
  }

  get running(): boolean {
    return this.#running;
  }

  /** The name of the stage whose code is running now, after its awaits too. It reads no clock and allocates nothing. */
  get runningStage(): string | undefined {
    return this.contexts.frame?.owner?.name;
  }

  recordOf(stage: Stage): StageRecord {
    const name = this.#nameFor(stage);
    let record = this.#records.get(name);
    if (record === undefined) this.#records.set(name, (record = new StageRecord(name, this.follower?.newAccount())));
    record.nameItems(stage.throughput?.settings.itemsName);
    return record;
  }

  /** The edge that a call from this context counts on, if any. */
  edge(caller: Frame, callee: StageRecord): EdgeCount | undefined {
    const from = caller.record;
    // Streams and queues start their next piece of work from the context of the last, which makes no cycle of calls.
    if (!caller.active && (from === callee || from.callers.has(callee))) return undefined;
    let edge = callee.callers.get(from);
    if (edge === undefined && this.#edgeCount < MAX_EDGES) {
      callee.callers.set(from, (edge = { calls: 0, ended: 0, failed: 0, sumMs: 0 }));
      this.#edgeCount++;
    }
    return edge;
  }

  /** Notes that one stream monitor feeds another. */
  link(from: StageRecord, to: StageRecord): void {
    const { feeders } = to;
    if (from === to || from.stream === undefined || feeders.has(from) || this.#edgeCount >= MAX_EDGES) return;
    feeders.add(from);
    this.#edgeCount++;
  }

  /** Calls that are in flight count up to this moment. */
  stop(): Recording {
    this.#running = false;
    const recording = this.read();
    this.contexts.close();
    this.follower?.close();
    this.#records.clear();
    return recording;
  }

  /** What has been recorded so far. Use it at once, because the records go on changing. */
  read(): Recording {
    const wallMs = this.stopwatch.now();
    const records = [...this.#records.values()];
    for (const { active, self, stream } of records) {
      stream?.advance(wallMs);
      active.advance(wallMs);
      self.advance(wallMs);
    }
    const shown = records.filter((record) => !record.blank);
    const accounts = shown.flatMap(({ account }) => account ?? []);
    const waiting = shown.flatMap(({ self, account }) => (self.count > 0 && account ? [account] : []));
    const follower = this.stopwatch.clockWasReplaced ? undefined : this.follower;
    return {
      wallMs,
      measuredMs: this.measured.advance(wallMs),
      records: shown,
      holdUps: this.holdUps,
      loop: follower?.read(wallMs, accounts, waiting, !this.#running),
    };
  }

  #nameFor({ name, ownerKind }: Stage): string {
    if (this.#records.has(name)) return name;
    if (ownerKind !== undefined) {
      const count = this.#unnamedCounts.get(ownerKind) ?? 0;
      if (count < MAX_UNNAMED) this.#unnamedCounts.set(ownerKind, count + 1);
      else name = `${ownerKind}#others`;
    }
    return this.#records.size < MAX_STAGES || this.#records.has(name) ? name : OVERFLOW_STAGE;
  }
}
