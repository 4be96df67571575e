import type { Call } from '../../../core/recording/call.js';
import { hasMethods, isThenable } from '../../../platform/value-tests.js';
import { derivePromise, type Settlement } from './derive-promise.js';
import { intercept } from './intercept.js';
import type { ResultKind } from './result-kind.js';

const STEPS = ['next', 'return', 'throw'];

/** A generator, sync or async. The call counts from its first step, and its clock runs only during steps. */
export const generatorResult: ResultKind = {
  emits: true,
  // By shape, because a generator that was compiled for an older target has no `Symbol.toStringTag`.
  matches: (result): result is object =>
    (Symbol.iterator in result || Symbol.asyncIterator in result) && hasMethods(result, ...STEPS),
  follow(generator, call) {
    const steps = new Steps(call);
    intercept(generator, STEPS, (_name, original) => {
      return function (this: unknown, ...args: unknown[]): unknown {
        if (!steps.begin()) return original.apply(this, args);
        let result: unknown;
        try {
          result = call.scoped ? call.inside(original.bind(this, ...args)) : original.apply(this, args);
        } catch (error) {
          try {
            steps.fail(error);
          } catch {
            // The stack is full, and the caller must still get its own error.
            call.probe.stage.stackOverflowed = true;
          }
          throw error;
        }
        if (isThenable(result)) return derivePromise(result, steps);
        steps.settle(result);
        return result;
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
  /** The steps under way. An async generator may be asked for several at once. */
  #open = 0;

  constructor(call: Call) {
    this.#call = call;
  }

  /** Starts the call's clock for a step. Gives false if the generator has finished, and the step is not measured. */
  begin(): boolean {
    if (this.#finished) return false;
    if (!this.#started) this.#call.restart();
    else if (this.#open === 0) this.#call.resume();
    this.#started = true;
    this.#open++;
    return true;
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
