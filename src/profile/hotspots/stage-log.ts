/** A stretch of this length or more is always kept. */
const LONG_MS = 0.5;
/** Of shorter stretches, those in the first part of each period are kept, up to a number. */
const PERIOD_MS = 10;
const KEPT_PER_PERIOD = 20;

/** A stretch of time in which one stage's code ran, or with no stage the code outside all. */
export interface StageStretch {
  readonly from: number;
  readonly to: number;
  readonly stage: string | undefined;
}

/** Notes which stage ran when, so that a sample can be given its stage. It keeps at most 4,000 stretches a second. */
export class StageLog {
  #stretches: StageStretch[] = [];
  #stage: string | undefined = undefined;
  #since: number;
  #periodEndsAt = 0;
  #room = 0;

  constructor(now: number) {
    this.#since = now;
  }

  change(stage: string | undefined, now: number): void {
    if (stage === this.#stage) return;
    if (now >= this.#periodEndsAt) {
      this.#periodEndsAt = now + PERIOD_MS;
      this.#room = KEPT_PER_PERIOD;
    }
    if (this.#room-- > 0 || now - this.#since >= LONG_MS) this.#keep(now);
    this.#stage = stage;
    this.#since = now;
  }

  /** Gives the stretches since this was last called, in order. */
  take(now: number): StageStretch[] {
    this.#keep(now);
    this.#since = now;
    return this.#stretches.splice(0);
  }

  #keep(to: number): void {
    this.#stretches.push({ from: this.#since, to, stage: this.#stage });
  }
}
