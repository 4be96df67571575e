import type { Span } from '../../core/recording/tracer.js';
import { Frame } from './frame.js';
import type { Recorder } from './recorder.js';
import type { EdgeCount } from './stage-record.js';
import type { StageTrace } from './stage-trace.js';

/** One call in one profile. */
export class CallSpan implements Span {
  // One is made for every call, and on Node 20 class fields and #private methods make that slower.
  declare private readonly trace: StageTrace;
  declare private readonly recorder: Recorder;
  declare private readonly frame: Frame;
  /** The context that the call was made, or last resumed, from. */
  declare private caller: Frame | undefined;
  declare private edge: EdgeCount | undefined;
  /** The start, moved forward by the time for which the call stood still. While it does, its duration so far. */
  declare private mark: number;
  /** A lazy call is `withdrawn` from its method's return to its start, and is no call unless that comes. */
  declare private state: 'open' | 'withdrawn' | 'resumed' | 'suspended' | 'ended';

  constructor(trace: StageTrace, now: number) {
    this.edge = undefined;
    this.state = 'open';
    const { recorder } = trace;
    this.trace = trace;
    this.recorder = recorder;
    this.frame = new Frame(trace.record, recorder.contexts, recorder.measured);
    this.caller = recorder.contexts.current();
    this.mark = now;
    this.countCall();
    this.frame.activate(this.caller, now);
  }

  inside<T>(work: () => T): T {
    const frame = this.frame;
    const { onStack } = frame;
    let result: T | undefined;
    frame.onStack = true;
    try {
      return (result = frame.contexts.run(frame, work));
    } finally {
      frame.onStack = onStack;
      if (frame.runsOn || typeof result === 'object') this.returned(typeof result === 'object');
    }
  }

  enter(): void {
    const { frame } = this;
    frame.onStack = true;
    frame.contexts.enter(frame);
  }

  leave(result: unknown): void {
    const { frame } = this;
    frame.onStack = false;
    frame.contexts.enter(this.caller);
    if (frame.runsOn || typeof result === 'object') this.returned(typeof result === 'object');
  }

  outside<T>(work: () => T): T {
    const frame = this.frame;
    const recorder = this.recorder;
    if (!frame.active || !recorder.running) return recorder.contexts.run(this.caller, work);
    frame.deactivate(recorder.stopwatch.now());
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
      this.frame.record.calls--;
      if (this.edge !== undefined) this.edge.calls--;
    }
    this.state = this.state === 'open' ? 'withdrawn' : 'suspended';
    this.mark = now - this.mark;
    if (this.frame.active) this.frame.deactivate(now);
  }

  resume(): void {
    if (!this.recorder.running || (this.state !== 'withdrawn' && this.state !== 'suspended')) return;
    const now = this.recorder.stopwatch.now();
    // Whoever takes a generator's step waits on it, wherever the generator was made.
    const current = this.recorder.contexts.current();
    if (current !== this.frame) this.caller = current;
    if (this.state === 'withdrawn') this.countCall();
    this.state = 'resumed';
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
    if (frame.active) frame.finish(now);
    if (frame.selfMs < frame.record.leastSelfMs) frame.record.leastSelfMs = frame.selfMs;
    const ms = state === 'open' || state === 'resumed' ? now - this.mark : this.mark;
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
    if (this.recorder.running && !this.frame.active) this.frame.activate(this.caller, now);
  }

  private countCall(): void {
    const { record } = this.frame;
    record.calls++;
    this.edge = this.caller && this.recorder.edge(this.caller, record);
    if (this.edge !== undefined) this.edge.calls++;
  }
}
