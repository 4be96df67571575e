import type { Feed, Intake } from './feed.js';
import { iteratorFeed } from './iterator-feed.js';

/** Reads a Web stream through a reader, whose `cancel` takes effect even while a read is in flight. */
export function webFeed<T>(stream: ReadableStream<T>, intake: Intake<T>): Feed {
  const reader = stream.getReader();
  const reading = iteratorFeed({ next: () => reader.read() as Promise<IteratorResult<T>> }, true, intake);
  reader.closed.catch((error: unknown) => {
    if (intake.isOpen()) intake.fail(error);
  });
  return {
    start: () => reading.start(),
    release(failure) {
      // Not awaited: for one branch of a `tee`, this settles only when the other branch ends too.
      reader.cancel(failure?.error).catch(intake.fail);
      reader.releaseLock();
    },
  };
}
