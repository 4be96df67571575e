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
    this.caller = recorder.contexts.frame?.caller;
    this.frame = new Frame(trace.record, recorder, 'call', this.caller);
    this.outer = recorder.contexts.frame;
    this.mark = now;
    this.countCall();
    this.frame.activate(this.caller, now);
    // A method's call enters its own code next. One that does not is a timer, which times the code that follows.
    recorder.contexts.enter(this.frame, now);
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
      this.returned(result, onStack);
    }
  }

  enter(): void {
    this.frame.enterCode();
  }

  leave(result: unknown): void {
    this.recorder.contexts.enter(this.outer);
    this.outer = undefined;
    this.returned(result, false);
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
    const current = this.recorder.contexts.frame?.caller;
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
      contexts.enter(this.outer?.active === true ? this.outer : frame.caller);
    // A call that calls back at once ends before its method returns, and `leave` still needs the outer frame.
    if (!frame.onStack) this.outer = undefined;
    frame.record.callEnded(frame.selfMs, frame.callsAtStart);
    if (this.edge !== undefined) {
      this.edge.ended++;
      this.edge.sumMs += ms;
      if (failed) this.edge.failed++;
    }
    this.trace.callEnded(items, failed, ms, now);
    return this.trace.sharesClock ? reading : NaN;
  }

  private returned(result: unknown, stillOnStack: boolean): void {
    const { running, stopwatch } = this.recorder;
    this.frame.leaveCode(typeof result === 'object', stillOnStack, running ? stopwatch : undefined);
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
