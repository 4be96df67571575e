import { waitForCleanUp } from '../wait-for-clean-up.js';
import type { Controls, Steps } from '../managed-sink.js';

/** The steps that write to a Web stream, which is locked until they end. */
export function webWriter<T>(stream: WritableStream<T>, end: boolean, { fail }: Controls): Steps<T, void> {
  const writer = stream.getWriter();
  let lastWrite: Promise<void> | undefined;
  let released = false;
  const onError = (error: unknown): void => {
    if (!released) fail(error);
  };
  const release = (): void => {
    released = true;
    writer.releaseLock();
  };
  writer.closed.catch(onError);
  return {
    send(item) {
      lastWrite = writer.write(item).catch(onError);
      return (writer.desiredSize ?? 0) > 0 ? undefined : writer.ready.catch(onError);
    },
    async close() {
      await (end ? writer.close() : lastWrite);
      release();
    },
    abort(error) {
      const aborting = end && !released ? waitForCleanUp(writer.abort(error)) : undefined;
      release();
      return aborting;
    },
  };
}
