import type { ProfiledStream, StreamState } from '../../core/recording/tracer.js';
import type { Stage } from '../../core/stages/stage.js';
import { Frame } from './frame.js';
import type { Occupancy } from './occupancy.js';
import type { Recorder } from './recorder.js';
import type { StageRecord } from './stage-record.js';
import { type StreamRecord } from './stream-record.js';

/** A stretch in which a flow had inputs and seemed starved. */
interface Doubt {
  readonly since: number;
  /** The totals that work adds to, and what they were then. */
  readonly totals: readonly [Occupancy, number][];
  starvedMs: number;
}

/** One stream through a monitor, in one profile. To other stages it is one long call, in progress while it is busy. */
export class RecordedStream implements ProfiledStream {
  readonly #recorder: Recorder;
  readonly #record: StageRecord;
  readonly #stream: StreamRecord;
  readonly #frame: Frame;
  readonly #caller: Frame | undefined;
  #state: StreamState | undefined = undefined;
  #changedAt = 0;
  #doubt: Doubt | undefined = undefined;

  constructor(recorder: Recorder, record: StageRecord) {
    this.#recorder = recorder;
    this.#record = record;
    this.#stream = record.asStream();
    this.#frame = new Frame(record, recorder, 'flow');
    record.account?.markCallsBack();
    // A stream often starts in the context of a neighbour's finished call, which is not who runs it.
    const caller = recorder.contexts.frame?.caller;
    this.#caller = caller?.active === true ? caller : undefined;
    const edge = this.#caller && recorder.edge(this.#caller, record);
    if (edge !== undefined) edge.calls++;
  }

  inside<T>(work: () => T): T {
    return this.#recorder.contexts.run(this.#frame, work);
  }

  outside<T>(work: () => T): T {
    return this.#recorder.contexts.run(this.#caller, work);
  }

  change(state: StreamState | undefined, wasBusy: boolean): void {
    if (!this.#recorder.running) return;
    const now = this.#recorder.stopwatch.now();
    if (this.#doubt && this.#state?.phase === 'starved') this.#doubt.starvedMs += now - this.#changedAt;
    this.#changedAt = now;
    if (wasBusy) this.#reclaim(now);
    this.#followControl(state, now);
    this.#stream.move(this.#state, state, now);
    this.#state = state;
    const busy = state?.phase === 'busy';
    if (busy && !this.#frame.active) {
      this.#frame.activate(this.#caller, now);
      this.#recorder.follower?.callBegan(this.#frame, undefined);
    } else if (!busy && this.#frame.active) {
      this.#recorder.follower?.callEnding(this.#frame, now, 0);
      this.#frame.deactivate(now);
    }
    if (state?.inDoubt !== true || state.phase === 'heldBack') this.#doubt = undefined;
    else if (!busy) this.#doubt ??= this.#beginDoubt(now);
  }

  took(): void {
    if (this.#recorder.running) this.#record.countCalls(1);
  }

  fedBy(stage: Stage, certain: boolean): void {
    // Streams that share monitors' names overlap in any order, so only the first one's order is worth going by.
    if (!this.#recorder.running || (!certain && this.#record.calls > 0)) return;
    this.#recorder.link(this.#recorder.recordOf(stage), this.#record);
  }

  end(): void {
    this.change(undefined, false);
  }

  /** Back-pressure cannot tell apart steps that take turns on the thread, but the order in which they run can. */
  #followControl(state: StreamState | undefined, now: number): void {
    const { follower } = this.#recorder;
    const before = this.#state;
    if (state === undefined) follower?.enterSide(undefined, undefined, now);
    else if (before?.wanted === true && !state.wanted) follower?.enterSide(this.#stream.downstream, this.#caller, now);
    else if (state.open || state.wanted) follower?.enterSide(this.#stream.upstream, this.#caller, now);
  }

  #beginDoubt(now: number): Doubt {
    const { self, active } = this.#record;
    return {
      since: now,
      starvedMs: 0,
      totals: [self, active, this.#recorder.measured].map((each) => [each, each.advance(now)]),
    };
  }

  #reclaim(now: number): void {
    const { since, totals, starvedMs } = this.#doubt ?? { since: now, totals: [], starvedMs: 0 };
    this.#stream.reclaim(starvedMs);
    for (const [occupancy, coveredThen] of totals) {
      // A flow that calls measured stages was most likely waiting on them.
      if (occupancy !== this.#record.self || !this.#frame.hasCalled) occupancy.cover(since, coveredThen, now);
    }
  }
}
