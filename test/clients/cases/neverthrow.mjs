import { setTimeout as sleep } from 'node:timers/promises';
import { ResultAsync } from 'neverthrow';

const check = (n) => sleep(15).then(() => (n < 0 ? Promise.reject(new Error('negative')) : n));

export default {
  'await, map(), match() and unwrapOr(), with isFailure': {
    async run({ measure, note }) {
      const load = measure((n) => ResultAsync.fromPromise(check(n), String), { isFailure: (result) => result.isErr() });
      note((await load(1)).value);
      note((await load(2).map((n) => n * 2)).value);
      await note(load(-3).match(String, String));
      await note(load(-4).unwrapOr('fallback'));
    },
    figures: { it: [2, 2] },
    atLeastMs: { it: 10 },
  },
};
