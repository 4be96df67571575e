import { ReadStream } from 'node:fs';
import { finished, type Readable } from 'node:stream';
import { deferred } from '../deferred.js';
import { withinGrace } from '../grace.js';
import type { Feed, Intake } from './feed.js';
import { iteratorFeed } from './iterator-feed.js';

/** How Node tells of a stream that was cancelled on purpose. The last is from HTTP. */
const CANCELLATION_CODES: unknown[] = ['ERR_STREAM_PREMATURE_CLOSE', 'ABORT_ERR', 'ECONNRESET'];

/** Reads a Node stream. Unlike `for await`, it hears a failure while the sink is busy, and can cancel a silent stream. */
export function nodeFeed<T>(stream: Readable, intake: Intake<T>): Feed {
  const closed = deferred();
  const fail = (error: unknown): void => {
    const code = (error as { code?: unknown } | null | undefined)?.code;
    if (intake.isOpen() || !CANCELLATION_CODES.includes(code)) intake.fail(error);
  };
  const reading = iteratorFeed<T>(stream[Symbol.asyncIterator](), true, { ...intake, fail });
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
