import { AsyncResource } from 'node:async_hooks';
import { finished, type Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { hasMethods, isThenable } from '../../platform/value-tests.js';
import { willEmitClose } from '../will-emit-close.js';
import { deferred } from '../deferred.js';
import { waitForCleanUp } from '../wait-for-clean-up.js';
import type { Feed, Intake } from './feed.js';

/** The codes of the errors that a stream reports after it was cancelled on purpose. The last is from HTTP. */
const CANCELLATION_CODES: unknown[] = ['ERR_STREAM_PREMATURE_CLOSE', 'ABORT_ERR', 'ECONNRESET'];

/**
 * Reads a Node stream through the real `pipeline`, which knows how each kind of stream must be ended: that a Duplex
 * keeps its writable side, that a server's request keeps its socket for the response, and so on.
 */
export function nodeFeed<T>(stream: Readable, intake: Intake<T>): Feed {
  const sourceClosed = deferred();
  const cancellation = new AbortController();
  const fail = (error: unknown): void => {
    const code = (error as { code?: unknown } | null | undefined)?.code;
    if (intake.isOpen() || !CANCELLATION_CODES.includes(code)) intake.fail(error);
  };
  const destination = writableInto(intake, fail);
  let piped = false;
  const pipe = (): void => {
    piped = true;
    finished(stream, { writable: false }, (error) => {
      if (error) fail(error);
      sourceClosed.resolve();
    });
    // This promise may settle late or never, so the destination reports the outcome as well.
    pipeline(stream, destination, { signal: cancellation.signal }).catch(fail);
  };
  return {
    start() {
      if (intake.isOpen()) pipe();
    },
    release(failure) {
      const endedBeforeStart = !piped;
      if (endedBeforeStart) pipe();
      if (failure === undefined && destination.writableEnded) return sourceClosed.promise;
      if (failure === undefined && canCancelQuietly(stream)) stream.destroy();
      // An abort takes effect at once, before the pipe has read anything.
      else if (failure === undefined || endedBeforeStart) cancellation.abort(failure?.error);
      else destination.destroy(failure.error as Error);
      return willEmitClose(stream) ? waitForCleanUp(sourceClosed.promise) : undefined;
    },
  };
}

/**
 * Whether a plain `destroy()` cancels the stream as `pipeline` would. That spares its 'error' listeners an AbortError
 * when nothing went wrong. HTTP needs more: a request must keep its socket, and an HTTP/2 peer must not see a clean end.
 */
function canCancelQuietly(stream: Readable): boolean {
  const isHttp = 'httpVersion' in stream || 'rstCode' in stream;
  return hasMethods(stream, 'destroy') && !stream.readableEnded && !isHttp;
}

/** The last stream of the pipeline. It holds one element at a time, and finishes when the sink has closed. */
function writableInto<T>(intake: Intake<T>, fail: (error: unknown) => void): Writable {
  // A socket emits in the async context that it was opened in, but the sink belongs to the caller of `runWith`.
  const caller = new AsyncResource('sinkmeter.runWith');
  // As in `for await`, an element that is a promise stands for its value.
  const send = (element: T): Promise<void> | undefined =>
    isThenable(element) ? Promise.resolve(element as T).then(sendIfOpen, fail) : sendIfOpen(element);
  const sendIfOpen = (element: T): Promise<void> | undefined => (intake.isOpen() ? intake.send(element) : undefined);
  return new Writable({
    objectMode: true,
    highWaterMark: 1,
    write(element: T, _encoding, done): void {
      const askForMore = (): void => {
        if (intake.isOpen()) done();
      };
      const pending = caller.runInAsyncScope(send, undefined, element);
      if (pending === undefined) askForMore();
      else void pending.then(askForMore);
    },
    final(done): void {
      intake.complete();
      void intake.sinkClosed.then(() => {
        done();
      });
    },
    destroy(error, done): void {
      if (error) fail(error);
      done(error);
    },
  });
}
