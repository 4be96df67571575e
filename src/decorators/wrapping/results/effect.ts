import type { ResultKind } from './result-kind.js';

/** The key that marks an Effect, in versions 3 and 4 of that library. */
const EFFECT_KEYS = [Symbol.for('effect/Effect'), '~effect/Effect'];

const ADVICE =
  'A call returned an Effect, which runs later, so only the time to build it was measured. ' +
  'Measure an async method that awaits Effect.runPromise';

/** An Effect describes work that a runtime does later, out of sight. The call ends at once, with a warning. */
export const effectResult: ResultKind = {
  emits: false,
  // Finished values such as Option, Either and Exit are Effects too. Each of those has a tag.
  matches: (result): result is object => EFFECT_KEYS.some((key) => key in result) && !('_tag' in result),
  follow(effect, call) {
    call.notFollowed(ADVICE);
    call.succeed();
    return effect;
  },
};
