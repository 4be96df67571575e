import type { Call } from '../../../core/recording/call.js';
import { hasMethods, isThenable } from '../../../platform/value-tests.js';
import { derivePromise, type Settlement } from './derive-promise.js';
import { intercept } from './intercept.js';
import type { ResultKind } from './result-kind.js';

const STEPS = ['next', 'return', 'throw'];

/** A generator, sync or async. The call counts from its first step, and its clock runs only during steps. */
export const generatorResult: ResultKind = {
  emits: true,
  // By shape, because a compiler's stand-in for a generator has no tag.
  matches: (result): result is object =>
    (Symbol.iterator in result || Symbol.asyncIterator in result) && hasMethods(result, ...STEPS),
  follow(generator, call) {
    const steps = new Steps(call);
    intercept(generator, STEPS, (_name, original) => {
      return function (this: unknown, ...args: unknown[]): unknown {
        return steps.take(() => original.apply(this, args));
      };
    });
    call.withdraw();
    return generator;
  },
};

class Steps implements Settlement {
  readonly #call: Call;
  #started = false;
  #finished = false;
  /** An async generator queues the steps that are asked for at once. */
  #open = 0;

  constructor(call: Call) {
    this.#call = call;
  }

  take(step: () => unknown): unknown {
    if (this.#finished) return step();
    if (!this.#started) this.#call.restart();
    else if (this.#open === 0) this.#call.resume();
    this.#started = true;
    this.#open++;
    let result: unknown;
    try {
      result = this.#call.inside(step);
    } catch (error) {
      this.fail(error);
      throw error;
    }
    if (isThenable(result)) return derivePromise(result, this);
    this.settle(result);
    return result;
  }

  settle(result: unknown): void {
    if (this.#finished) return;
    const step = result as Partial<IteratorResult<unknown, unknown>> | undefined;
    if (step?.done === true) {
      this.#finished = true;
      // A generator that was closed early, or just ran out, has no result for `isFailure` to judge.
      if (step.value === undefined) this.#call.succeed();
      else this.#call.settle(step.value);
      return;
    }
    if (--this.#open === 0) this.#call.suspend();
    this.#call.emitted();
  }

  fail(error: unknown): void {
    this.#finished = true;
    this.#call.fail(error);
  }
}
