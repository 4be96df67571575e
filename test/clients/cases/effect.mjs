import { Effect, Either, Exit, Option } from 'effect';

export default {
  'a returned Effect runs as before, and is warned of': {
    async run({ measure, note }) {
      const load = measure((n) => Effect.sleep(1).pipe(Effect.as(n)));
      for (const n of [1, 2]) await note(Effect.runPromise(load(n)));
    },
    figures: { it: [2, 0] },
    warns: /returned an Effect/,
  },
  'an Option, an Either and an Exit are plain values': {
    run({ measure, note }) {
      const pass = measure((value) => value);
      for (const value of [Option.some(1), Either.left(2), Exit.succeed(3)]) note(pass(value) === value);
    },
    figures: { it: [3, 0] },
  },
};
