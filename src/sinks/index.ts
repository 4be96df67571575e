/// <reference lib="esnext.disposable" preserve="true" />

export { EmptyStreamError } from './empty-stream-error.js';
export { contramap, mapResult } from './ready/adapt.js';
export { fold, max, min, reduce } from './ready/aggregate.js';
export { collect, first, firstOrUndefined, last, lastOrUndefined, takeLast, toArray } from './ready/collect.js';
export { cancelled, forEach, type ForEachOptions, ignore, never, onComplete } from './ready/effect.js';
export { balance, broadcast, partition } from './ready/fan-out.js';
export { lazy } from './ready/lazy.js';
export {
  type BufferOptions,
  queue,
  type QueueOptions,
  type QueueSink,
  type ReadableStreamSink,
  toReadableStream,
} from './ready/queue.js';
export { type FileOptions, toFile } from './ready/to-file.js';
export { toObserver } from './ready/to-observer.js';
export { type PortMessage, type PortOptions, toPort } from './ready/to-port.js';
export { toWritable, type WritableOptions } from './ready/to-writable.js';
export type { ResultSink } from './result-sink.js';
export { type RunOptions, runWith } from './run/run-with.js';
export type { Source } from './run/source.js';
export type { Sink } from './sink.js';
