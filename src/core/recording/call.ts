import { UNTIMED } from '../../platform/clock.js';
import { isStackOverflow } from '../../platform/stack-overflow.js';
import { errorTypeOf } from '../meters/error-type.js';
import type { UnfollowedMark } from '../stages/unfollowed-calls.js';
import type { CallSeries } from './call-options.js';
import type { CallScope } from './call-scope.js';
import type { Probe, Work } from './probe.js';
import type { ProfiledCall } from './tracer.js';

/** Knows how many of one instance's calls are in flight. */
export interface CallOwner {
  callBegan(): void;
  callEnded(): void;
}

const NO_ARGUMENTS: unknown[] = [];

/** One call from its start to its end, with every option applied. Only the first end counts. */
export class Call implements Work {
  // One is made for each of many calls, and on Node 20 #private fields make that slower.
  readonly probe: Probe;
  readonly series: CallSeries;
  /** While the call is running, its start, moved forward by the time for which it was not. Otherwise its duration so far. */
  startedAt: number;
  /** What to call the method with. */
  args = NO_ARGUMENTS;
  /** The call's OpenTelemetry span, if it has one. */
  scope: CallScope | undefined = undefined;
  /** The call ends when its last argument is called back. */
  endsByCallback = false;
  private readonly items: number;
  /** A generator is `suspended` between its steps. A lazy result is `withdrawn` until the caller starts it. */
  private state: 'running' | 'suspended' | 'withdrawn' | 'ended' = 'running';
  /** The call as a running profile sees it. */
  private readonly profiled: ProfiledCall | undefined;
  private owner: CallOwner | undefined = undefined;
  private unfollowed: UnfollowedMark | undefined = undefined;

  /** Takes over a call for which the probe's `begin` gave `startedAt`. */
  constructor(probe: Probe, items: number, series: CallSeries, startedAt: number) {
    this.probe = probe;
    this.items = items;
    this.series = series;
    this.startedAt = startedAt;
    probe.beginWait(items || 1, startedAt);
    this.profiled = probe.trace?.open(startedAt);
  }

  /** Begins a call of so many items. */
  static begin(probe: Probe, items: number, series: CallSeries): Call {
    return new Call(probe, items, series, probe.begin(items, series));
  }

  /** Whether the items are the values that the call's result gives. */
  get countsEmitted(): boolean {
    return this.probe.options.countsEmitted;
  }

  get ended(): boolean {
    return this.state === 'ended';
  }

  /** Whether `inside` and `outside` do more than call their function. */
  get scoped(): boolean {
    return this.profiled !== undefined || this.scope !== undefined;
  }

  /** Makes the call an OpenTelemetry span. */
  startSpan(): void {
    const { table, stage } = this.probe;
    this.scope = table.outputs.startSpan(stage.ownerKind ?? stage.name, this.series.attributes);
  }

  /** Begins another call like this one: a further subscription to its result. */
  again(): Call {
    const call = Call.begin(this.probe, this.items, this.series);
    if (this.scope !== undefined) call.startSpan();
    call.belongTo(this.owner);
    return call;
  }

  /** Counts the call among an instance's calls in flight. */
  belongTo(owner: CallOwner | undefined): void {
    if (this.owner !== undefined) return;
    this.owner = owner;
    if (this.isInFlight()) owner?.callBegan();
  }

  /** Notes that the method is about to run. Unlike `inside`, this adds no frame to the stack. */
  enter(args = NO_ARGUMENTS): void {
    this.args = args;
    this.profiled?.enter();
  }

  /** Tells it that the method has given this result, or has thrown. */
  leave(result: unknown): void {
    this.profiled?.leave(result);
  }

  /** Runs more of the call's own code. */
  inside<T>(work: () => T): T {
    const { profiled, scope } = this;
    if (scope === undefined) return profiled === undefined ? work() : profiled.inside(work);
    return scope.inside(profiled === undefined ? work : (): T => profiled.inside(work));
  }

  /** Runs the caller's code that the call invokes. */
  outside<T>(work: () => T): T {
    const { profiled, scope } = this;
    if (scope === undefined) return profiled === undefined ? work() : profiled.outside(work);
    return scope.outside(profiled === undefined ? work : (): T => profiled.outside(work));
  }

  /** Stops the call's clock. */
  suspend(): void {
    if (this.state !== 'running') return;
    this.stopClock('suspended');
    this.probe.setAside(this.items);
  }

  resume(): void {
    if (this.state !== 'suspended') return;
    this.probe.setAside(-this.items);
    this.startClock();
  }

  /** Takes the call back until `restart`: its result is lazy, and the caller may never start it. */
  withdraw(): void {
    if (this.state !== 'running') return;
    this.stopClock('withdrawn');
    this.probe.withdraw(this.items, this.series);
    this.owner?.callEnded();
  }

  /** Counts a withdrawn call again. The time that its method took to return is part of its duration. */
  restart(): void {
    this.unfollowed?.remove();
    this.unfollowed = undefined;
    if (this.state !== 'withdrawn') return;
    this.owner?.callBegan();
    this.probe.receive(this.items, this.series);
    this.startClock();
  }

  /**
   * Marks the call as one whose work goes on out of sight, until `restart`. The stage gives `advice` as a warning, and
   * its final report says how many such calls there were.
   */
  notFollowed(advice: string): void {
    const { stage } = this.probe;
    this.unfollowed ??= stage.markUnfollowed(advice);
    if (this.state === 'ended') this.unfollowed.confirm();
  }

  /** Notes a value that a generator or Observable gave. */
  emitted(): void {
    if (!this.isInFlight()) return;
    this.probe.endWait(0);
    if (!this.countsEmitted) return;
    this.probe.trace?.count(1, false);
    this.probe.pass(1, this.series);
  }

  /** Ends the call with a result, which `isFailure` may count as a failure. */
  settle(result: unknown): void {
    if (!this.isInFlight()) return;
    if (this.probe.options.isFailure(result)) this.fail(result);
    else this.end(this.items, undefined);
  }

  succeed(): void {
    this.end(this.items, undefined);
  }

  fail(error: unknown): void {
    if (!this.isInFlight()) return;
    if (isStackOverflow(error)) this.probe.stage.stackOverflowed = true;
    if (!this.countsEmitted) {
      this.end(this.items, errorTypeOf(error));
      return;
    }
    // Where values are the items, a failure is the one value that did not come. The call's wait becomes that item's.
    this.probe.abandonWait(1);
    this.probe.receive(1, this.series);
    this.end(1, errorTypeOf(error));
  }

  private isInFlight(): boolean {
    return this.state === 'running' || this.state === 'suspended';
  }

  private stopClock(state: 'suspended' | 'withdrawn'): void {
    this.state = state;
    this.flipTime();
    this.profiled?.suspend();
  }

  private startClock(): void {
    this.state = 'running';
    this.profiled?.resume();
    this.flipTime();
  }

  /** Turns the start into the duration so far, or that back into a start. */
  private flipTime(): void {
    if (!Number.isNaN(this.startedAt)) this.startedAt = this.probe.clock() - this.startedAt;
  }

  private end(items: number, errorType: string | undefined): void {
    if (this.state !== 'running' && !this.resumeToEnd()) return;
    this.state = 'ended';
    if (this.scoped) this.endTraced(items, errorType);
    else this.probe.end(this, items, errorType === undefined ? 0 : items, errorType);
    this.unfollowed?.confirm();
    this.owner?.callEnded();
  }

  private resumeToEnd(): boolean {
    this.resume();
    return this.state === 'running';
  }

  private endTraced(items: number, errorType: string | undefined): void {
    const { probe, scope } = this;
    const reading = this.profiled?.end(items, errorType !== undefined) ?? UNTIMED;
    // The profile reads the registry's clock, which may have been changed since the call began.
    const endedAt = probe.isCurrent ? reading : UNTIMED;
    const record = (): void => {
      probe.end(this, items, errorType === undefined ? 0 : items, errorType, endedAt);
    };
    // With the span active, a warning of a slow call can name its trace.
    if (scope !== undefined && probe.options.limits !== undefined) scope.inside(record);
    else record();
    scope?.end(errorType);
  }
}
