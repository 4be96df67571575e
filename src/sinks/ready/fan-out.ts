import { checkValue, showValue } from '../../validation/check-options.js';
import { A_FUNCTION } from '../../validation/value-rules.js';
import { type Deferred, deferred } from '../deferred.js';
import type { SinkConnection } from '../sink-connection.js';
import { ManagedSink } from '../managed-sink.js';
import type { Destination, ResultSink } from '../result-sink.js';
import type { Sink } from '../sink.js';
import { Branches } from './branches.js';

/** `Sink<T>[]` accepts nothing that `Sinks` does not, but lets the compiler infer `T` for a `toArray()` in the list. */
type Given<T, Sinks> = Sinks | Sink<T>[];

type Results<Sinks> = { [At in keyof Sinks]: ResultOf<Sinks[At]> };

type ResultOf<S> = '~result' extends keyof S ? (S extends Destination<never, infer R> ? R : never) : undefined;

/** Sends each element to every sink, at the pace of the slowest, and gives their results in order. */
export function broadcast<T, Sinks extends Sink<T>[]>(...sinks: Given<T, Sinks>): ResultSink<T, Results<Sinks>> {
  return fanOut<T, Results<Sinks>>('broadcast', sinks, (connections) => (item) => {
    let pending: Promise<void>[] | undefined;
    for (const connection of connections) {
      const sending = connection.send(item);
      if (sending !== undefined) (pending ??= []).push(sending);
    }
    return pending && Promise.all(pending);
  });
}

/** Sends each element to one sink that is free, taking them in turn, and gives their results in order. */
export function balance<T, Sinks extends Sink<T>[]>(...sinks: Given<T, Sinks>): ResultSink<T, Results<Sinks>> {
  return fanOut<T, Results<Sinks>>('balance', sinks, (connections) => {
    let turn = 0;
    // `Promise.race` would add a listener to a stuck sink's promise for every element, so one promise is used instead.
    let freed: Deferred | undefined;
    const onFree = (): void => freed?.resolve();
    return function send(item): unknown {
      for (let left = connections.length; left > 0; left--) {
        const connection = connections[turn];
        turn = (turn + 1) % connections.length;
        if (connection !== undefined && connection.pending === undefined && !connection.state.done)
          return void connection.send(item)?.then(onFree);
      }
      if (connections.every((connection) => connection.state.done)) return undefined;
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
  return fanOut<T, Results<Sinks>>('partition', sinks, (connections) => (item) => {
    const index = select(item);
    const connection = Number.isInteger(index) ? connections[index] : undefined;
    if (connection !== undefined) return connection.send(item);
    const allowed = `a whole number from 0 to ${String(connections.length - 1)}`;
    throw new RangeError(`partition: select must give ${allowed}, got ${showValue(index)}`);
  });
}

function fanOut<T, R>(
  name: string,
  sinks: readonly Sink<T>[],
  route: (connections: readonly SinkConnection<T, unknown>[]) => (item: T) => unknown,
): ResultSink<T, R> {
  return new ManagedSink<T, R>(name, (controls) => {
    const branches = new Branches<T, unknown>(name, sinks, controls);
    return { ...branches.ending, send: route(branches.connections), result: () => branches.results() as Promise<R> };
  });
}
