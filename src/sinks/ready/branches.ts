import { checkSink, SinkConnection } from '../sink-connection.js';
import type { Controls, Steps } from '../managed-sink.js';
import type { Destination } from '../result-sink.js';

/** The sinks inside a composed one. It needs no more when none of them does, and fails when any of them does. */
export class Branches<T, R> {
  readonly connections: readonly SinkConnection<T, R>[];
  /** The first connection, which is the only one for a sink that wraps a single other. */
  readonly first: SinkConnection<T, R>;
  /** The steps that end them all. */
  readonly ending: Required<Pick<Steps<T, R>, 'close' | 'abort'>>;

  constructor(where: string, sinks: readonly Destination<T, R>[], { stop, fail, markFailurePassedOn }: Controls) {
    // All are checked before any is marked as used, so that they can be used again after a mistake.
    for (const [index, sink] of sinks.entries()) {
      const name = sinks.length === 1 ? 'the sink' : `the sink at index ${String(index)}`;
      checkSink(where, name, sink);
      if (sinks.indexOf(sink) < index) throw new TypeError(`${where}: ${name} is given twice`);
    }
    const connections = sinks.map((sink) => new SinkConnection(where, sink));
    const [first] = connections;
    if (first === undefined) throw new TypeError(`${where}: give one sink or more`);
    this.first = first;
    for (const { state } of connections) {
      state.onDone(() => {
        if (state.failure !== undefined) fail(state.failure.error);
        else if (connections.every((connection) => connection.state.done)) stop();
      });
    }
    this.connections = connections;
    this.ending = {
      close: () => Promise.all(connections.map((connection) => connection.close())),
      async abort(error) {
        await Promise.all(connections.map((connection) => connection.abort(error)));
        if (connections.some((connection) => connection.state.failurePassedOn)) markFailurePassedOn();
      },
    };
  }

  results(): Promise<R[]> {
    return Promise.all(this.connections.map((connection) => connection.state.result));
  }
}
