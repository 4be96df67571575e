// The constants that were tuned on `npm run bench:verdicts`. Limits on memory are not here, but beside what they limit.

// When a stage is named.

/** Of the predicted gains. Below `leastGain` for a free stage, noise could be all of it. A `lead` less than this is a tie. */
export const BY_PREDICTED_GAIN = { leastGain: 0.12, lead: 1.2 };
/** The same for self times. They are exact, but only a bound on the gain, so a stage needs a wider lead. */
export const BY_SELF_TIME = { leastGain: 0.1, lead: 1.25 };
/** A stage is said to limit next if it needs this share of the time that would be left. */
export const NEXT_LIMIT_SHARE = 0.4;
/** Unmeasured waits that take more of a run than this could be a feed that the program keeps up with, so the text says so. */
export const UNMEASURED_WAIT_SHARE = 0.25;

// The second witness.

/** A thread is full from this share of the time on. It is never quite 1, because a run starts and ends with waits. */
export const ALWAYS_BUSY = 0.8;
/** From this demand on, a stage could be the bottleneck whatever the critical path says. */
export const HIGH_DEMAND = 0.5;
/** A call or a wait has been in a queue if it took this many times as long as the fastest. Real work varies by less. */
export const QUEUED_RATIO = 1.5;
/** A call ends "just after" another stage's if it does within this share of that stage's time for each call. */
export const JUST_AFTER_SHARE = 0.25;
/** What it takes to say that one stage's calls queue behind another's. */
export const HOLD_UP = {
  /** The gaps before the holder's ends are this many times the waiter's. Two unrelated steady rhythms can give 2. */
  gapRatio: 2.5,
  /** To blame a stage off the path, this much of the waiter's delay, beyond chance, must end just after its calls. */
  delayShare: 0.5,
};

// Patterns in the waits.

/** Fewer arrivals than this are a program's own business, such as a greeting on a new connection. */
export const LEAST_ARRIVALS = 3;
/** A wait for new work cancels earlier savings of up to this many times its length. A rare stall then cancels few. */
export const ARRIVAL_WEIGHT = 10;
/** A loop that ends within this share of the run after the job that waits for it, and shares as little with it, was stopped. */
export const STOPPED_LOOP_SHARE = 0.2;
/** A stage is at a limit if this share of its calls begin as another ends. With bursts of twice the limit, half do. */
export const BACK_TO_BACK_SHARE = 0.4;
/** A call that sleeps for the same time this often, and waits for nothing else, looks like a poll. */
export const LEAST_POLLS = 8;
export const PACING = {
  /** Fewer timers can keep a pace by chance. */
  leastTimers: 5,
  /** The periods of a steady pace differ by less than this share. Those between random events differ by their mean. */
  mostJitter: 0.3,
  /** They may differ by this much in any case, because a schedule that goes by `Date.now()` is rounded. */
  roundingMs: 1.25,
  /** The weight that a sum keeps with each further timer, so that it follows about the last twenty. */
  decay: 0.95,
};
export const HIDDEN_QUEUE = {
  /** In a full queue, twice the calls wait twice as long, which is a slope of 1. With no queue the slope is 0. */
  leastSlope: 0.5,
  /** The slope must be this many times its standard error, because neighbouring calls are not independent. */
  leastT: 4,
};

// Times on the thread.

/** Code that is twice as fast gets in the way half as often and for half as long. */
export const HALVED_SHARE_OF_DELAY = 0.75;
/** A stage that mostly waits spends this much of its thread time on waking and on cold caches, which a busy thread saves. */
export const UPKEEP_SHARE = 0.5;
/** Code that runs on for less than this after it starts a child is only on its way to an `await`. */
export const LEAST_RUN_ON_MS = 0.05;
/** Before a continuation, a gap this long may hide a sleep that no callback ended, as with `Atomics.waitAsync`. */
export const SUSPECT_GAP_MS = 0.25;
/** Work is still going on if a call ended within this last share of the profile. */
export const RECENT_SHARE = 0.1;
