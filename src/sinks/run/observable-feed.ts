import { Fifo } from '../fifo.js';
import type { Feed, Intake } from './feed.js';
import { type Observer, subscriberFor } from './subscriber.js';

/** Subscribes to an Observable. It cannot be held back, so what comes while the sink is busy waits in a buffer. */
export function observableFeed<T>(
  source: { subscribe(observer: Observer<T>): unknown },
  intake: Intake<T>,
  maxBuffered: number,
): Feed {
  const buffer = new Fifo<T>();
  let busy = false;
  let complete = false;

  function drain(): void {
    busy = true;
    while (buffer.size > 0 && intake.isOpen()) {
      const pending = intake.send(buffer.shift());
      if (pending !== undefined) return void pending.then(drain);
    }
    busy = false;
    if (complete) intake.complete();
  }

  const observer: Observer<T> = {
    next(value) {
      if (complete) return;
      if (buffer.size >= maxBuffered) intake.fail(overflow(maxBuffered));
      else if (intake.isOpen()) buffer.push(value);
      if (!busy) drain();
      if (!intake.isOpen()) subscriber.unsubscribe();
    },
    error(error) {
      if (!complete && !subscriber.closed) intake.fail(error);
      subscriber.unsubscribe();
    },
    complete() {
      complete = true;
      subscriber.unsubscribe();
      if (!busy) intake.complete();
    },
  };
  const subscriber = subscriberFor(observer, intake.fail);
  return {
    start() {
      if (intake.isOpen()) subscriber.add(source.subscribe(subscriber));
    },
    release() {
      buffer.drain();
      subscriber.unsubscribe();
    },
  };
}

function overflow(limit: number): RangeError {
  return new RangeError(
    `runWith: the Observable is more than ${String(limit)} elements ahead of the sink, and cannot be held back. ` +
      'Raise maxBuffered, slow the Observable down, or use a source with back-pressure',
  );
}
