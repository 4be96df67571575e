import { type CancelTimer, inBackgroundAfter } from '../../platform/background-timer.js';
import type { Timeline } from '../../platform/timeline.js';
import type { LoggerOption } from '../meters/settings.js';
import type { Notice } from './notice.js';

const SLOW_WARNING_GAP_MS = 1000;

/** `slowMs` and `stallAfterMs`, or Infinity where one is not set. Each has the logger of the options that set it. */
export interface DelayLimits {
  readonly slowMs: number;
  readonly slowLogger: LoggerOption | undefined;
  readonly stallAfterMs: number;
  readonly stallLogger: LoggerOption | undefined;
}

/** What the warnings need of their stage. */
export interface DelayedStage {
  readonly timeline: Timeline;
  catchUp(): void;
  notify(notice: Notice, logger: LoggerOption | undefined): void;
}

/**
 * Warns of a stage's slow calls, and of stalls: items are in flight and none finishes.
 * It is given the clock readings that a call has made anyway, or `UNTIMED` for it to make its own.
 */
export class DelayWarnings {
  readonly #timeline: Timeline;
  readonly #stage: DelayedStage;
  #slowWarnedAt = -Infinity;
  #slowSuppressed = 0;
  #inFlight = 0;
  #waitingSince = 0;
  #stalled = false;
  /** The limits that the timer was last set by. */
  #limits: DelayLimits | undefined;
  #cancelTimer: CancelTimer | undefined;

  constructor(stage: DelayedStage) {
    this.#timeline = stage.timeline;
    this.#stage = stage;
  }

  get stalled(): boolean {
    return this.#stalled;
  }

  began(limits: DelayLimits, items: number, now: number): void {
    if (limits.stallAfterMs === Infinity) return;
    if (this.#inFlight === 0 && !this.#stalled) this.#waitingSince = Number.isNaN(now) ? this.#timeline.now() : now;
    this.#inFlight += items;
    if (this.#cancelTimer === undefined || limits !== this.#limits) this.#startTimer(limits);
  }

  /** Looks at how long a call took, which may be `UNTIMED`. */
  timed(limits: DelayLimits, ms: number): void {
    if (ms > limits.slowMs) this.#warnOfSlowCall(limits, ms);
  }

  /** Notes that calls which were never waited for have finished, the last of them at this time. */
  progressed(at: number): void {
    if (this.#inFlight > 0) this.#waitingSince = Math.max(this.#waitingSince, at);
  }

  /** With no `items`, this is only a sign of progress. */
  ended(limits: DelayLimits, items: number, now: number): void {
    if (limits.stallAfterMs === Infinity) return;
    const since = this.#waitingSince;
    this.#inFlight -= items;
    this.#waitingSince = Number.isNaN(now) ? this.#timeline.now() : now;
    if (this.#stalled) this.#recover(limits, this.#waitingSince - since);
  }

  /** Stops waiting for some items. That is no sign of progress. */
  abandoned(limits: DelayLimits, items: number): void {
    if (limits.stallAfterMs !== Infinity) this.#inFlight -= items;
  }

  /** Gives the number of slow calls that no warning has told of, to whoever tells of them now. */
  takeSlowSuppressed(): number {
    const heldBack = this.#slowSuppressed;
    this.#slowSuppressed = 0;
    return heldBack;
  }

  /** Drops the timer if nothing is in flight. */
  stopIfIdle(): void {
    if (this.#inFlight === 0) this.stop();
  }

  stop(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }

  #warnOfSlowCall(limits: DelayLimits, ms: number): void {
    const now = this.#timeline.now();
    if (Math.abs(now - this.#slowWarnedAt) < SLOW_WARNING_GAP_MS) {
      this.#slowSuppressed++;
      return;
    }
    this.#slowWarnedAt = now;
    this.#stage.notify(
      { type: 'slow', ms, limitMs: limits.slowMs, heldBack: this.takeSlowSuppressed() },
      limits.slowLogger,
    );
  }

  #recover(limits: DelayLimits, ms: number): void {
    this.#stalled = false;
    this.#startTimer(limits);
    this.#stage.notify({ type: 'recovered', ms }, limits.stallLogger);
  }

  #startTimer(limits: DelayLimits): void {
    if (limits.stallAfterMs !== this.#limits?.stallAfterMs) this.stop();
    this.#limits = limits;
    this.#setTimer(limits, limits.stallAfterMs);
  }

  // One timer serves many calls: when it fires early, it is set again for the time that is left.
  #setTimer(limits: DelayLimits, delayMs: number): void {
    if (this.#cancelTimer || this.#stalled || this.#inFlight === 0) return;
    this.#cancelTimer = inBackgroundAfter(delayMs, () => {
      const { stallAfterMs, stallLogger } = limits;
      // Calls that wait in the buffer are progress.
      this.#stage.catchUp();
      const ms = this.#timeline.now() - this.#waitingSince;
      this.#cancelTimer = undefined;
      this.#stalled = this.#inFlight > 0 && ms >= stallAfterMs;
      if (this.#stalled) this.#stage.notify({ type: 'stalled', ms, inFlight: this.#inFlight }, stallLogger);
      else this.#setTimer(limits, Math.min(Math.ceil(stallAfterMs - ms), stallAfterMs));
    });
  }
}
