import { checkOptions } from '../../validation/check-options.js';
import { A_COUNT } from '../../validation/value-rules.js';
import { type Deferred, deferred } from '../deferred.js';
import { Fifo } from '../fifo.js';
import { InFlight } from '../in-flight.js';
import { type Controls, ManagedSink, type Steps } from '../managed-sink.js';
import type { ResultSink } from '../result-sink.js';
import type { Failure } from '../sink-state.js';

/** Options of `toReadableStream`. */
export interface BufferOptions {
  /**
   * The most elements that wait to be read. When there are so many, the source is held back.
   * @default 16
   */
  bufferSize?: number | undefined;
}

/** Options of `queue`. */
export interface QueueOptions extends BufferOptions {
  /**
   * The most pulls that wait for an element. One more rejects with a `RangeError`, and the queue goes on.
   * @default 1
   */
  maxConcurrentPulls?: number | undefined;
}

/** A sink that you read from. Leaving a `for await` loop over it cancels it. */
export interface QueueSink<T> extends ResultSink<T, void>, AsyncIterable<T> {
  /** Gives the next element. After the last it gives `done`, or rejects if the source failed. */
  pull(): Promise<IteratorResult<T, undefined>>;
  /** Cancels the source and drops what is buffered. Every pull then gives `done`. */
  cancel(): void;
}

/** A sink whose elements come out of a Web stream. */
export interface ReadableStreamSink<T> extends ResultSink<T, void> {
  /** Ends or fails as the source does. Cancelling it cancels the source. */
  readonly readable: ReadableStream<T>;
}

type Pulled<T> = IteratorResult<T, undefined>;

/** Buffers elements until they are pulled. Its result comes when the source ends, whether or not all are pulled. */
export function queue<T>(options?: QueueOptions): QueueSink<T> {
  return queueNamed('queue', checkOptions('queue', options, { bufferSize: A_COUNT, maxConcurrentPulls: A_COUNT }));
}

/** Offers the elements as the Web stream `readable`. */
export function toReadableStream<T>(options?: BufferOptions): ReadableStreamSink<T> {
  const sink = queueNamed<T>('toReadableStream', checkOptions('toReadableStream', options, { bufferSize: A_COUNT }));
  let cancelled = false;
  const readable = new ReadableStream<T>(
    {
      async pull(controller) {
        const pulled = await sink.pull();
        if (cancelled) return;
        if (pulled.done) controller.close();
        else controller.enqueue(pulled.value);
      },
      cancel() {
        cancelled = true;
        sink.cancel();
      },
    },
    { highWaterMark: 0 },
  );
  return Object.assign(sink, { readable });
}

function queueNamed<T>(name: string, { bufferSize = 16, maxConcurrentPulls = 1 }: QueueOptions): QueueSink<T> {
  const buffer = new Fifo<T>();
  const unread = new InFlight();
  const pulls = new Fifo<Deferred<Pulled<T>>>();
  let ending: Failure | 'done' | undefined;
  let controls: Controls;

  function answer(waiting: Deferred<Pulled<T>>): void {
    if (buffer.size > 0) {
      waiting.resolve({ done: false, value: buffer.shift() });
      unread.ended();
    } else if (typeof ending === 'object') waiting.reject(ending.error);
    else waiting.resolve({ done: true, value: undefined });
  }

  function end(how: Failure | 'done'): void {
    ending = how;
    pulls.drain().forEach(answer);
  }

  function pull(): Promise<Pulled<T>> {
    if (pulls.size >= maxConcurrentPulls) {
      const text = `${name}: too many pulls wait at once. Await one first, or raise maxConcurrentPulls`;
      return Promise.reject(new RangeError(`${text}, which is ${String(maxConcurrentPulls)}`));
    }
    const waiting = deferred<Pulled<T>>();
    if (buffer.size > 0 || ending !== undefined) answer(waiting);
    else pulls.push(waiting);
    return waiting.promise;
  }

  function cancel(): void {
    buffer.drain();
    unread.clear();
    end('done');
    controls.stop();
  }

  const steps: Steps<T, void> = {
    send(item) {
      buffer.push(item);
      unread.began();
      if (pulls.size > 0) answer(pulls.shift());
      return unread.below(bufferSize);
    },
    close: () => {
      end('done');
    },
    abort(error) {
      if (ending !== undefined) return;
      controls.markFailurePassedOn();
      end({ error });
    },
  };
  const sink = new ManagedSink(name, (given) => ((controls = given), steps));
  const leave = (): Promise<Pulled<T>> => (cancel(), pull());
  return Object.assign(sink, { pull, cancel, [Symbol.asyncIterator]: () => ({ next: pull, return: leave }) });
}
