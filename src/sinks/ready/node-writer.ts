import { finished } from 'node:stream';
import { deferred } from '../deferred.js';
import { withinGrace } from '../grace.js';
import { InFlight } from '../in-flight.js';
import type { Controls, Steps } from '../managed-sink.js';

/** A `Writable`, or one of the streams that only act like it, such as a server's response. */
type NodeWritable = NodeJS.WritableStream & {
  destroyed?: boolean;
  errored?: unknown;
  destroy?(error: unknown): unknown;
};

/** What becomes of the stream when the sink ends: ended or destroyed as the source was, always ended, or left open. */
export type StreamEnding = 'follow' | 'flush' | 'leave';

/** The steps that write to a Node stream. */
export function nodeWriter<T>(
  name: string,
  stream: NodeWritable,
  ending: StreamEnding,
  { fail }: Controls,
): Required<Omit<Steps<T, void>, 'result'>> {
  const writes = new InFlight();
  const closed = deferred();
  let drained = deferred();
  let leaving = false;
  let failed = false;
  const onDrain = (): void => {
    drained.resolve();
  };
  const onError = (error: unknown): void => {
    // Once a stream has failed or been destroyed, every write in its buffer fails too.
    if (!failed) fail(error);
  };
  const onWritten = (error?: Error | null): void => {
    if (error) onError(stream.errored ?? error);
    writes.ended();
  };
  const stopWatching = finished(stream, { readable: false }, (error) => {
    closed.resolve();
    if (error || !leaving) onError(error ?? new Error(`${name}: the stream was ended before the source was`));
  });
  stream.on('drain', onDrain);

  return {
    send(item) {
      writes.began();
      return stream.write(item as string, onWritten) ? undefined : (drained = deferred()).promise;
    },
    async close() {
      leaving = true;
      stream.off('drain', onDrain);
      if (ending !== 'leave') {
        stream.end();
        return closed.promise;
      }
      await writes.below(1);
      if (!failed) stopWatching();
    },
    abort(error) {
      leaving = true;
      stream.off('drain', onDrain);
      if (ending === 'flush' && !stream.destroyed) {
        stream.end();
        return closed.promise;
      }
      failed = true;
      if (ending !== 'leave') {
        stream.destroy?.(error);
        return withinGrace(closed.promise);
      }
      // A stream that has failed is yet to emit its error, which would be uncaught with no listener.
      if (!stream.errored) stopWatching();
      return undefined;
    },
  };
}
