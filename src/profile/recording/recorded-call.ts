import type { ProfiledCall } from '../../core/recording/tracer.js';
import { Frame } from './frame.js';
import type { Recorder } from './recorder.js';
import type { EdgeCount, StageRecord } from './stage-record.js';

/** The place in the user's code that a call is made at. */
export interface CallSource {
  readonly recorder: Recorder;
  readonly record: StageRecord;
  readonly sharesClock: boolean;
  callEnded(items: number, failed: boolean, ms: number, now: number): void;
}

/** One call in one profile. */
export class RecordedCall implements ProfiledCall {
  // One is made for every call, and on Node 20 #private members make that slower.
  private readonly trace: CallSource;
  private readonly recorder: Recorder;
  private readonly frame: Frame;
  /** The context that the call was made, or last resumed, from. */
  private caller: Frame | undefined;
  /** The frame that was current when the call was made, until that is current again. */
  private outer: Frame | undefined;
  private edge: EdgeCount | undefined;
  /** The start, moved forward by the time for which the call stood still. While it does, its duration so far. */
  private mark: number;
  /** A lazy call is `withdrawn` from its method's return to its start, and is no call unless that comes. */
  private state: 'open' | 'withdrawn' | 'resumed' | 'suspended' | 'ended';

  constructor(trace: CallSource, now: number) {
    this.edge = undefined;
    this.state = 'open';
    const { recorder } = trace;
    this.trace = trace;
    this.recorder = recorder;
    this.frame = new Frame(trace.record, recorder.measured);
    this.caller = recorder.contexts.caller();
    this.outer = recorder.contexts.frame;
    this.mark = now;
    this.countCall();
    this.frame.activate(this.caller, now);
    // A method's call enters its own code next. One that does not is a timer, which times the code that follows.
    this.frame.isTimer = true;
    this.frame.host = this.caller;
    recorder.contexts.enter(this.frame);
    recorder.follower?.callBegan(this.frame, this.caller);
  }

  inside<T>(work: () => T): T {
    const frame = this.frame;
    const { onStack } = frame;
    let result: T | undefined;
    const { contexts } = this.recorder;
    const then = frame.isTimer && contexts.frame === frame ? this.outer : contexts.frame;
    this.outer = undefined;
    this.enter();
    try {
      return (result = contexts.runThen(frame, work, then));
    } finally {
      frame.onStack = onStack;
      if (frame.runsOn || typeof result === 'object') this.returned(typeof result === 'object');
    }
  }

  enter(): void {
    const { frame } = this;
    frame.onStack = true;
    frame.isTimer = false;
    frame.host = undefined;
  }

  leave(result: unknown): void {
    const { frame } = this;
    frame.onStack = false;
    this.recorder.contexts.enter(this.outer);
    this.outer = undefined;
    if (frame.runsOn || typeof result === 'object') this.returned(typeof result === 'object');
  }

  outside<T>(work: () => T): T {
    const frame = this.frame;
    const recorder = this.recorder;
    frame.record.account?.markCallsBack();
    if (!frame.active || !recorder.running) return recorder.contexts.run(this.caller, work);
    this.deactivate(recorder.stopwatch.now());
    try {
      return recorder.contexts.run(this.caller, work);
    } finally {
      if (this.state === 'open' || this.state === 'resumed') this.activate(recorder.stopwatch.now());
    }
  }

  suspend(): void {
    if (!this.recorder.running || (this.state !== 'open' && this.state !== 'resumed')) return;
    const now = this.recorder.stopwatch.now();
    if (this.state === 'open') {
      this.frame.record.countCalls(-1);
      if (this.edge !== undefined) this.edge.calls--;
    }
    this.state = this.state === 'open' ? 'withdrawn' : 'suspended';
    this.mark = now - this.mark;
    if (this.frame.active) this.deactivate(now);
  }

  resume(): void {
    if (!this.recorder.running || (this.state !== 'withdrawn' && this.state !== 'suspended')) return;
    const now = this.recorder.stopwatch.now();
    // Whoever takes a generator's step waits on it, wherever the generator was made.
    const current = this.recorder.contexts.caller();
    if (current !== this.frame) this.caller = current;
    if (this.state === 'withdrawn') this.countCall();
    this.state = 'resumed';
    this.frame.record.markLazy();
    this.mark = now - this.mark;
    this.activate(now);
  }

  end(items: number, failed: boolean): number {
    const state = this.state;
    if (!this.recorder.running || state === 'ended') return NaN;
    this.state = 'ended';
    const { stopwatch } = this.recorder;
    const reading = stopwatch.timeline.now();
    const now = stopwatch.at(reading);
    const frame = this.frame;
    const ms = state === 'open' || state === 'resumed' ? now - this.mark : this.mark;
    const { contexts, follower } = this.recorder;
    if (frame.active) {
      follower?.callEnding(frame, now, ms);
      frame.finish(now);
      follower?.refresh();
    }
    if (frame.isTimer && contexts.frame === frame)
      contexts.enter(this.outer?.active === true ? this.outer : frame.host);
    // A call that calls back at once ends before its method returns, and `leave` still needs the outer frame.
    if (!frame.onStack) this.outer = undefined;
    frame.record.callEnded(frame.selfMs);
    if (this.edge !== undefined) {
      this.edge.ended++;
      this.edge.sumMs += ms;
      if (failed) this.edge.failed++;
    }
    this.trace.callEnded(items, failed, ms, now);
    return this.trace.sharesClock ? reading : NaN;
  }

  /** A call that gives a promise goes on, but so does its parent's code, until that returns too. */
  private returned(mayGoOn: boolean): void {
    const frame = this.frame;
    const parent = mayGoOn && frame.parent?.onStack === true ? frame.parent : undefined;
    if ((parent === undefined && !frame.runsOn) || !this.recorder.running) return;
    const now = this.recorder.stopwatch.now();
    frame.stopRunningOn(now);
    parent?.runOn(now);
  }

  private activate(now: number): void {
    if (!this.recorder.running || this.frame.active) return;
    const { contexts, follower } = this.recorder;
    follower?.switchTo(contexts.frame);
    this.frame.activate(this.caller, now);
    follower?.callBegan(this.frame, this.caller);
    follower?.refresh();
  }

  private deactivate(now: number): void {
    const { follower } = this.recorder;
    follower?.callEnding(this.frame, now, 0);
    this.frame.deactivate(now);
    follower?.refresh();
  }

  private countCall(): void {
    const { record } = this.frame;
    record.countCalls(1);
    this.edge = this.caller && this.recorder.edge(this.caller, record);
    if (this.edge !== undefined) this.edge.calls++;
  }
}
