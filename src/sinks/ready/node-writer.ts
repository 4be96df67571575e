import { finished, pipeline, Readable } from 'node:stream';
import { deferred } from '../deferred.js';
import { InFlight } from '../in-flight.js';
import type { Controls, Steps } from '../managed-sink.js';
import { nextTurn } from '../next-turn.js';
import { waitForCleanUp } from '../wait-for-clean-up.js';

/** A `Writable`, or a stream that only acts like one, such as a server's response. */
interface NodeWritable extends NodeJS.WritableStream {
  readonly closed?: boolean;
  readonly destroyed?: boolean;
  readonly errored?: unknown;
  readonly readable?: boolean;
}

/** What becomes of the stream when the sink ends. `asPipeline` ends it at completion and destroys it at a failure. */
export type StreamEnding = 'asPipeline' | 'alwaysEnd' | 'leaveOpen';

/** The steps that write to a Node stream. */
export function nodeWriter<T>(
  name: string,
  stream: NodeWritable,
  ending: StreamEnding,
  { fail }: Controls,
): Required<Omit<Steps<T, void>, 'result'>> {
  const writes = new InFlight();
  const over = deferred();
  // Only a write's callback can tell when a stream that stays open has written all. streamx takes no callback.
  const countsWrites = ending === 'leaveOpen' && stream.write.length !== 1;
  let drained = deferred();
  let sinkEnded = false;
  let streamFinished = false;
  let failed = false;

  const endedEarly = (): Error => new Error(`${name}: the stream was ended before the source was`);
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
  // An echoing socket ends itself when its input ends, a moment before the sink hears that the source is complete.
  const failUnlessSinkEnds = async (): Promise<void> => {
    await nextTurn();
    if (!sinkEnded) onError(endedEarly());
  };
  const onClose = (): void => void failUnlessSinkEnds();
  const stopListening = finished(stream, { readable: false }, (error) => {
    over.resolve();
    if (error) {
      onError(error);
      return;
    }
    streamFinished = true;
    // A stream that has been ended emits no 'drain'.
    drained.resolve();
    if (sinkEnded) return;
    if (stream.readable === true) stream.on('close', onClose);
    else onClose();
  });
  stream.on('drain', onDrain);
  const endSink = (): void => {
    sinkEnded = true;
    stream.off('drain', onDrain).off('close', onClose);
  };

  return {
    send(item) {
      if (countsWrites) writes.began();
      const hasRoom: unknown = countsWrites ? stream.write(item as string, onWritten) : stream.write(item as string);
      if (streamFinished) throw endedEarly();
      // As for `pipe`, only `false` means that the stream is full. Old streams return nothing.
      return hasRoom === false ? (drained = deferred()).promise : undefined;
    },
    async close() {
      endSink();
      if (ending === 'leaveOpen') {
        await writes.below(1);
      } else {
        stream.end();
        await over.promise;
      }
      // Later errors of a stream that is still in use are for its owner to handle.
      const inUse = ending === 'leaveOpen' || stream.readable === true;
      if (inUse && !failed) stopListening();
    },
    abort(error) {
      endSink();
      if (ending === 'alwaysEnd' && !stream.destroyed) {
        stream.end();
        return over.promise;
      }
      failed = true;
      if (ending !== 'leaveOpen') {
        if (!streamFinished) destroyAsPipelineDoes(stream, error);
        return waitForCleanUp(over.promise);
      }
      // A stream that has failed is yet to emit its error, which would be uncaught with no listener.
      if (!stream.errored) stopListening();
      return undefined;
    },
  };
}

/** Pipes a failed source into the stream, because `pipeline` knows how to stop an HTTP request or an old stream. */
function destroyAsPipelineDoes(stream: NodeWritable, error: unknown): void {
  if (stream.destroyed || stream.closed) return;
  const failedSource = new Readable({ read: () => undefined }).destroy(error as Error);
  pipeline(failedSource, stream, () => undefined);
}
