import { checkSink, Link } from '../link.js';
import type { Controls, Steps } from '../managed-sink.js';
import type { Destination } from '../result-sink.js';

/** The sinks inside a composed one. It needs no more when none of them does, and fails when any of them does. */
export class Branches<T, R> {
  readonly links: readonly Link<T, R>[];
  /** The steps that end them all. */
  readonly ending: Required<Pick<Steps<T, R>, 'close' | 'abort'>>;

  constructor(where: string, sinks: readonly Destination<T, R>[], { stop, fail, handOn }: Controls) {
    if (sinks.length === 0) throw new TypeError(`${where}: give one sink or more`);
    // All are checked before any is taken, so that a mistake leaves them free.
    for (const [index, sink] of sinks.entries()) {
      const name = sinks.length === 1 ? 'the sink' : `the sink at index ${String(index)}`;
      checkSink(where, name, sink);
      if (sinks.indexOf(sink) < index) throw new TypeError(`${where}: ${name} is given twice`);
    }
    const links = sinks.map((sink) => new Link(where, sink));
    for (const { state } of links) {
      state.watch(() => {
        if (state.failure !== undefined) fail(state.failure.error);
        else if (links.every((link) => link.state.done)) stop();
      });
    }
    this.links = links;
    this.ending = {
      close: () => Promise.all(links.map((link) => link.close())),
      async abort(error) {
        await Promise.all(links.map((link) => link.abort(error)));
        if (links.some((link) => link.state.handedOn)) handOn();
      },
    };
  }

  results(): Promise<R[]> {
    return Promise.all(this.links.map((link) => link.state.result));
  }
}
