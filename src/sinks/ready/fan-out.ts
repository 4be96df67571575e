import { checkValue, showValue } from '../../validation/check-options.js';
import { A_FUNCTION } from '../../validation/value-rules.js';
import { type Deferred, deferred } from '../deferred.js';
import type { Link } from '../link.js';
import { ManagedSink } from '../managed-sink.js';
import type { Destination, ResultSink } from '../result-sink.js';
import type { Sink } from '../sink.js';
import { Branches } from './branches.js';

/** The second half lets nothing more in, but through it the compiler tells a `toArray()` in the list what `T` is. */
type Given<T, Sinks> = Sinks | Sink<T>[];

type Results<Sinks> = { [At in keyof Sinks]: ResultOf<Sinks[At]> };

type ResultOf<S> = '~result' extends keyof S ? (S extends Destination<never, infer R> ? R : never) : undefined;

/** Sends each element to every sink, at the pace of the slowest, and gives their results in order. */
export function broadcast<T, Sinks extends Sink<T>[]>(...sinks: Given<T, Sinks>): ResultSink<T, Results<Sinks>> {
  return fanOut<T, Results<Sinks>>('broadcast', sinks, (links) => (item) => {
    let pending: Promise<void>[] | undefined;
    for (const link of links) {
      const sending = link.send(item);
      if (sending !== undefined) (pending ??= []).push(sending);
    }
    return pending && Promise.all(pending);
  });
}

/** Sends each element to one sink that is free, taking them in turn, and gives their results in order. */
export function balance<T, Sinks extends Sink<T>[]>(...sinks: Given<T, Sinks>): ResultSink<T, Results<Sinks>> {
  return fanOut<T, Results<Sinks>>('balance', sinks, (links) => {
    let turn = 0;
    // One waiter, where a race of the sinks' promises would pile up on that of a sink that is stuck.
    let freed: Deferred | undefined;
    const onFree = (): void => freed?.resolve();
    return function send(item): unknown {
      for (let left = links.length; left > 0; left--) {
        const link = links[turn]!;
        turn = (turn + 1) % links.length;
        if (link.pending === undefined && !link.state.done) return void link.send(item)?.then(onFree);
      }
      if (links.every((link) => link.state.done)) return undefined;
      freed = deferred();
      return freed.promise.then(() => send(item));
    };
  });
}

/** Sends each element to the sink at the index that `select` gives, and gives their results in order. */
export function partition<T, Sinks extends Sink<T>[]>(
  select: (item: T) => number,
  ...sinks: Given<T, Sinks>
): ResultSink<T, Results<Sinks>> {
  checkValue('partition', 'select', select, A_FUNCTION);
  return fanOut<T, Results<Sinks>>('partition', sinks, (links) => (item) => {
    const index = select(item);
    const link = Number.isInteger(index) ? links[index] : undefined;
    if (link !== undefined) return link.send(item);
    const allowed = `a whole number from 0 to ${String(links.length - 1)}`;
    throw new RangeError(`partition: select must give ${allowed}, got ${showValue(index)}`);
  });
}

function fanOut<T, R>(
  name: string,
  sinks: readonly Sink<T>[],
  route: (links: readonly Link<T, unknown>[]) => (item: T) => unknown,
): ResultSink<T, R> {
  return new ManagedSink<T, R>(name, (controls) => {
    const branches = new Branches<T, unknown>(name, sinks, controls);
    return { ...branches.ending, send: route(branches.links), result: () => branches.results() as Promise<R> };
  });
}
