import type { Call } from '../../../core/recording/call.js';
import { lifecycleOf } from '../../../lifecycle/lifecycle.js';
import { isObject } from '../../../platform/value-tests.js';
import { effectResult } from './effect.js';
import { generatorResult } from './generator.js';
import { observableResult } from './observable.js';
import { promiseResult } from './promise.js';
import type { PromiseForecast } from './promise-forecast.js';
import type { ResultKind } from './result-kind.js';
import { subjectResult } from './subject.js';
import { thenableResult } from './thenable.js';

const KINDS: readonly ResultKind[] = [
  promiseResult,
  thenableResult,
  subjectResult,
  observableResult,
  generatorResult,
  effectResult,
];

/** Ends a call now, or when its result does. Gives what the caller gets. Disposing of its instance waits for the call. */
export function followResult(result: unknown, call: Call, forecast: PromiseForecast): unknown {
  const owner = call.self;
  // A method that returns `this` is done, whatever its class is.
  const kind = isObject(result) && result !== owner ? kindOf(result) : undefined;
  if (call.countsEmitted && kind?.emits !== true) {
    const text = "count: 'emitted' needs a generator or an Observable. Calls that return anything else add no items";
    call.probe.stage.warnOnce('emitted', text);
  }
  if (kind !== undefined) {
    try {
      if (isObject(owner)) call.belongTo(lifecycleOf(owner));
      return kind.follow(result as object, call, forecast);
    } catch (fault) {
      call.probe.stage.faulted('Following a result', 'such calls end when their method returns', fault);
    }
  }
  call.settle(result);
  return result;
}

function kindOf(result: object): ResultKind | undefined {
  try {
    for (const kind of KINDS) if (kind.matches(result)) return kind;
  } catch {
    // A revoked proxy, or a strict mock, throws when it is read. It is a plain value.
  }
  return undefined;
}
