import type { Feed, Intake } from './feed.js';

/** Pulls one element at a time. Over a synchronous iterator and sink, it makes no promise for an element. */
export function iteratorFeed<T>(iterator: Iterator<T> | AsyncIterator<T>, isAsync: boolean, intake: Intake<T>): Feed {
  let position: 'unstarted' | 'pulling' | 'suspended' | 'ended' = 'unstarted';
  return {
    async start() {
      try {
        while (intake.isOpen()) {
          position = 'pulling';
          const step = isAsync ? await iterator.next() : (iterator.next() as IteratorResult<T>);
          if (step.done) {
            position = 'ended';
            intake.complete();
            return;
          }
          position = 'suspended';
          const pending = intake.send(step.value);
          if (pending !== undefined) await pending;
        }
      } catch (error) {
        position = 'ended';
        intake.fail(error);
      }
    },
    release() {
      if (position === 'ended') return undefined;
      const returning = iterator.return?.();
      if (position !== 'pulling') return returning;
      // A generator puts `return` behind the `next` in flight, which may never end.
      Promise.resolve(returning).catch(intake.fail);
      return undefined;
    },
  };
}
