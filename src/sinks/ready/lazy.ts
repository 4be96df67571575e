import { isThenable } from '../../platform/value-tests.js';
import { checkValue, type Rule } from '../../validation/check-options.js';
import { andThen } from '../and-then.js';
import { ManagedSink } from '../managed-sink.js';
import type { Destination, ResultSink } from '../result-sink.js';
import type { Failure } from '../sink-state.js';
import { Branches } from './branches.js';

type Factory<T, R> = (first: T) => Destination<T, R> | PromiseLike<Destination<T, R>>;

const A_MAKER: Rule = {
  expected: 'a function that makes a sink, or a promise of one',
  accepts: (value) => typeof value === 'function' || isThenable(value),
};

/** Holds the source back until a promise gives the sink to use. */
export function lazy<T, R = void>(sink: PromiseLike<Destination<T, R>>): ResultSink<T, R>;
/** Creates the sink when the first element comes, and sends it all the elements. With no element the result is `undefined`. */
export function lazy<T, R = void>(create: Factory<T, R>): ResultSink<T, R | undefined>;
export function lazy<T, R>(maker: Factory<T, R> | PromiseLike<Destination<T, R>>): ResultSink<T, R | undefined> {
  checkValue('lazy', 'the argument', maker, A_MAKER);
  return new ManagedSink<T, R | undefined>('lazy', (controls) => {
    let inner: Branches<T, R> | undefined;
    let failure: Failure | undefined;
    const adopt = (sink: Destination<T, R>): unknown => {
      inner = new Branches('lazy', [sink], controls);
      // A failure does not wait for the sink to be made, but the sink must still be closed.
      return failure && inner.ending.abort(failure.error);
    };
    const promised = typeof maker === 'function' ? undefined : Promise.resolve(maker).then(adopt).catch(controls.fail);
    const forward = (item: T): unknown => inner?.first.send(item);
    return {
      send(item) {
        if (inner !== undefined) return forward(item);
        return andThen(promised ?? andThen((maker as Factory<T, R>)(item), adopt), () => forward(item));
      },
      close: () => andThen(promised, () => inner?.ending.close()),
      abort(error) {
        failure = { error };
        return inner?.ending.abort(error);
      },
      result: () => inner?.first.state.result,
    };
  });
}
