import { hostProcess } from './host-process.js';

/** Gives the time in milliseconds. It must never go back. */
export type Clock = () => number;

// `process` has so many members that V8 keeps it as a hash table. Read through an heir, a member costs 5 ns less.
const host = Object.create(hostProcess) as Required<typeof hostProcess>;

// Fake timers replace `process.hrtime` and the global `performance`, so each is looked up on every read.
// Node guards the global with a getter, which makes it the slower of the two.
function hrtimeClock(): number {
  const time = host.hrtime();
  return time[0] * 1e3 + time[1] / 1e6;
}

/** The default clock: monotonic, and driven by fake timers where a test installs them. */
export const monotonicClock: Clock = hostProcess.hrtime ? hrtimeClock : (): number => performance.now();

/** Wraps a user's clock so that a throw or a reading that is not a number repeats the last good reading. */
export function guardClock(clock: Clock, onFault: (fault: unknown) => void): Clock {
  let last = 0;
  return (): number => {
    try {
      const now = clock();
      if (!Number.isFinite(now)) throw new TypeError(`it gave ${String(now)}`);
      last = now;
    } catch (fault) {
      onFault(fault);
    }
    return last;
  };
}

/** Stands for a clock reading that was not made, and for a duration that is therefore unknown. */
export const UNTIMED = NaN;
