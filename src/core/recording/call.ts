import { UNTIMED } from '../../platform/clock.js';
import { isStackOverflow } from '../../platform/stack-overflow.js';
import { AcceptedItems, type TakenItems } from '../batching/accepted-items.js';
import type { Batching } from '../batching/batching.js';
import type { ItemQueue } from '../batching/item-queue.js';
import type { Tallies } from '../instances/tallies.js';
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
  readonly tallies: Tallies | undefined;
  /** The `this` of the functions in the options. */
  readonly self: unknown;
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
  private batchesFrom: ItemQueue | undefined = undefined;
  /** The call's items, where they wait for a batch and do not end with the call. */
  private accepted: AcceptedItems | undefined;
  /** The waiting items that the call has taken, which end as its own do. */
  private batch: TakenItems | undefined = undefined;

  /** Takes over a call for which the probe's `begin` gave `startedAt`. */
  constructor(
    probe: Probe,
    items: number,
    series: CallSeries,
    startedAt: number,
    tallies?: Tallies,
    self?: unknown,
    accepted?: AcceptedItems,
  ) {
    this.probe = probe;
    this.items = items;
    this.series = series;
    this.tallies = tallies;
    this.self = self;
    this.accepted = accepted;
    this.startedAt = startedAt;
    probe.beginStallWait(items || 1, startedAt);
    this.profiled = probe.trace?.open(startedAt);
  }

  /** Begins a call of so many items. */
  static begin(probe: Probe, items: number, series: CallSeries, tallies?: Tallies, self?: unknown): Call {
    return new Call(probe, items, series, probe.begin(items, series, tallies), tallies, self);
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

  /** Takes the call's batch from one queue, and adds its items to the other. This comes before the method runs. */
  joinQueues(batching: Batching): void {
    const { probe, items } = this;
    this.batchesFrom = batching.takesFrom;
    if (items === 0) return;
    this.batch = batching.takesFrom?.take(items, probe.stage);
    this.accepted = batching.addsTo?.add(
      new AcceptedItems(probe, items, this.series, this.tallies, this.startedAt, batching.retries),
    );
    if (this.accepted !== undefined) this.accepted.upstream = this.batch;
  }

  /** Makes the call an OpenTelemetry span. */
  startSpan(): void {
    const { table, stage } = this.probe;
    this.scope = table.outputs.startSpan(stage.ownerKind ?? stage.name, this.series.attributes);
  }

  /** Begins another call like this one: a further subscription to its result. */
  again(): Call {
    const call = Call.begin(this.probe, this.items, this.series, this.tallies, this.self);
    call.args = this.args;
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
    if (this.accepted === undefined) this.probe.setAside(this.items);
  }

  resume(): void {
    if (this.state !== 'suspended') return;
    if (this.accepted === undefined) this.probe.setAside(-this.items);
    this.startClock();
  }

  /** Takes the call back until `restart`: its result is lazy, and the caller may never start it. */
  withdraw(): void {
    if (this.state !== 'running') return;
    this.stopClock('withdrawn');
    if (this.accepted === undefined) {
      this.probe.withdraw(this, this.items);
      this.batch?.giveBack();
    }
    this.owner?.callEnded();
  }

  /** Counts a withdrawn call again. The time that its method took to return is part of its duration. */
  restart(): void {
    this.unfollowed?.remove();
    this.unfollowed = undefined;
    if (this.state !== 'withdrawn') return;
    this.owner?.callBegan();
    if (this.accepted === undefined) {
      this.probe.receive(this.items, this.series, this.tallies);
      this.batch &&= this.batchesFrom?.take(this.items, this.probe.stage);
    }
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
    this.probe.endStallWait(0);
    if (!this.countsEmitted) return;
    this.probe.trace?.count(1, false);
    this.probe.pass(1, this.series, this.tallies);
  }

  /** Ends the call with a result, in which the options may find its items or failures. */
  settle(result: unknown): void {
    if (!this.isInFlight()) return;
    const { options } = this.probe;
    if (!options.judgesResults) {
      this.succeed();
      return;
    }
    const isFailure = options.isFailure(result, this.self);
    const counted = options.countsResult ? options.itemsIn(result, this.self, this.args) : undefined;
    if (isFailure) this.fail(result, counted);
    else
      this.end(
        counted === undefined ? this.items : this.receiveLate(counted),
        options.failedIn(result, this.self),
        undefined,
      );
  }

  succeed(): void {
    this.end(this.items, 0, undefined);
  }

  /** `counted` is the call's items, if its result has told them. */
  fail(error: unknown, counted?: number): void {
    if (!this.isInFlight()) return;
    const { options, stage } = this.probe;
    if (isStackOverflow(error)) stage.stackOverflowed = true;
    const failed = options.failedInError(error, this.self);
    // Where the result was to give the items, a failure is at least the one item that did not come.
    const isCountedLate = options.countsEmitted || options.countsResult;
    const items = isCountedLate ? this.receiveLate(Math.max(counted ?? 0, failed ?? 1)) : this.items;
    this.end(items, failed ?? items, errorTypeOf(error));
  }

  /** Counts items that were not known when the call began, and gives their number. The call's wait becomes theirs. */
  private receiveLate(items: number): number {
    if (items === 0) return 0;
    this.probe.abandonStallWait(1);
    this.probe.receive(items, this.series, this.tallies);
    return items;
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

  private end(items: number, claimedFailed: number, errorType: string | undefined): void {
    if (this.state !== 'running' && !this.resumeToEnd()) return;
    this.state = 'ended';
    const failed = claimedFailed > items ? this.capFailures(items, claimedFailed) : claimedFailed;
    if (this.scoped) this.endInScope(items, failed, errorType);
    else this.record(items, failed, errorType, UNTIMED);
    this.unfollowed?.confirm();
    this.owner?.callEnded();
  }

  private record(items: number, failed: number, errorType: string | undefined, endedAt: number): void {
    if (this.accepted !== undefined) {
      this.accepted.callEnded(failed, errorType);
    } else {
      this.probe.end(this, items, failed, errorType, endedAt);
      this.batch?.finish(items - failed, failed, errorType);
    }
  }

  private capFailures(items: number, failed: number): number {
    const counts = `A call of ${String(items)} was said to have ${String(failed)} failed`;
    this.probe.stage.warnOnce(
      'failures',
      `${counts}, so such calls count all their items as failed. Check count and countFailed`,
    );
    return items;
  }

  private resumeToEnd(): boolean {
    this.resume();
    return this.state === 'running';
  }

  private endInScope(items: number, failed: number, errorType: string | undefined): void {
    const { probe, scope } = this;
    // A profile hears of accepted items when their batch ends. Their time in the sink's buffer is no work of this call.
    const [ownItems, ownFailed] = this.accepted === undefined ? [items, failed] : [0, 0];
    const isFailed = errorType !== undefined;
    const others = isFailed ? ownItems - ownFailed : ownFailed;
    if (others > 0) probe.trace?.count(others, !isFailed);
    const reading = this.profiled?.end(ownItems - others, isFailed) ?? UNTIMED;
    // The profile reads the registry's clock, which may have been changed since the call began.
    const endedAt = probe.isCurrent ? reading : UNTIMED;
    // With the span active, a warning of a slow call can name its trace.
    if (scope === undefined || probe.options.limits === undefined) this.record(items, failed, errorType, endedAt);
    else scope.inside(this.record.bind(this, items, failed, errorType, endedAt));
    scope?.end(errorType);
  }
}
