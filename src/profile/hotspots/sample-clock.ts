// The program may put fake timers in its place.
const { hrtime } = process;

/** Real time in milliseconds. Samples, turns of the event loop and changes of stage are matched by this clock. */
export function sampleClock(): number {
  const [seconds, nanoseconds] = hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}
