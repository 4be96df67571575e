import { ReadStream } from 'node:fs';
import { finished, type Readable } from 'node:stream';
import { deferred } from '../deferred.js';
import { withinGrace } from '../grace.js';
import type { Feed, Intake } from './feed.js';
import { iteratorFeed } from './iterator-feed.js';

/** How Node tells of a stream that was cancelled on purpose. The last is from HTTP. */
const CANCELLATION_CODES: unknown[] = ['ERR_STREAM_PREMATURE_CLOSE', 'ABORT_ERR', 'ECONNRESET'];

const ELEMENTS_PER_TICK = 256;

// Taken now, because fake timers replace it for us and not for Node's streams.
const nextTick = process.nextTick.bind(process);

/** Reads a Node stream. Unlike `for await`, it hears a failure while the sink is busy, and can cancel a silent stream. */
export function nodeFeed<T>(stream: Readable, intake: Intake<T>): Feed {
  const closed = deferred();
  const fail = (error: unknown): void => {
    const code = (error as { code?: unknown } | null | undefined)?.code;
    if (intake.isOpen() || !CANCELLATION_CODES.includes(code)) intake.fail(error);
  };
  let count = 0;
  // A stream that always has an element queues a tick for each, and ticks do not run while promises keep coming.
  const send = (item: T): Promise<void> | undefined => {
    const pending = intake.send(item);
    if (++count % ELEMENTS_PER_TICK !== 0) return pending;
    return new Promise((resolve) => {
      nextTick(resolve, pending);
    });
  };
  const reading = iteratorFeed<T>(stream[Symbol.asyncIterator](), true, { ...intake, send, fail });
  finished(stream, { writable: false }, (error) => {
    if (error) fail(error);
    closed.resolve();
  });
  return {
    start: () => reading.start(),
    release(failure) {
      // Node's iterator knows how to end a server's request and keep its socket for the response.
      if (reading.isSuspended() && 'httpVersion' in stream) return reading.release(failure);
      if (!stream.readableEnded) stream.destroy(failure?.error as Error | undefined);
      // Other streams may never close: one made from a generator waits for that to yield.
      return stream instanceof ReadStream && stream.destroyed ? withinGrace(closed.promise) : undefined;
    },
  };
}
