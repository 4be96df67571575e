import type { Readable } from 'node:stream';
import { hasMethods } from '../../platform/value-tests.js';
import type { Rule } from '../../validation/check-options.js';
import type { Feed, Intake } from './feed.js';
import { iteratorFeed } from './iterator-feed.js';
import { nodeFeed } from './node-feed.js';
import { observableFeed } from './observable-feed.js';
import type { Observer } from './subscriber.js';
import { webFeed } from './web-feed.js';

interface Subscribable<T> {
  subscribe(observer: Observer<T>): unknown;
}

/** The compiler infers from the last overload alone, and that of RxJS's `subscribe` takes functions. */
interface RxjsObservable<T> {
  subscribe(next: (value: T) => void): unknown;
  pipe: unknown;
}

/** What `runWith` reads: an iterable, an async iterable, a Node or Web stream, or an Observable. */
export type Source<T> = Iterable<T> | AsyncIterable<T> | ReadableStream<T> | Subscribable<T> | RxjsObservable<T>;

export const A_SOURCE: Rule = {
  expected: 'an iterable, an async iterable, a Node or Web stream, or an Observable',
  accepts: (value) =>
    typeof value === 'string' ||
    isNodeReadable(value) ||
    ['getReader', Symbol.asyncIterator, Symbol.iterator, 'subscribe'].some((method) => hasMethods(value, method)),
};

/** Old streams are not async iterable. A child process from execa has `pipe` and is iterable, but is no stream. */
function isNodeReadable(value: unknown): boolean {
  if (!hasMethods(value, 'on', 'pipe')) return false;
  return hasMethods(value, Symbol.asyncIterator) ? hasMethods(value, 'destroy') : (value as Readable).readable;
}

/** Chooses how to read a source. If it can be read in several ways, one with back-pressure is preferred. */
export function feedFrom<T>(source: Source<T>, intake: Intake<T>, maxBuffered: number): Feed {
  if (hasMethods(source, 'getReader')) return webFeed(source as ReadableStream<T>, intake);
  if (isNodeReadable(source)) return nodeFeed(source as Readable, intake);
  if (hasMethods(source, Symbol.asyncIterator)) {
    return iteratorFeed((source as AsyncIterable<T>)[Symbol.asyncIterator](), true, intake);
  }
  if (typeof source === 'string' || hasMethods(source, Symbol.iterator)) {
    return iteratorFeed((source as Iterable<T>)[Symbol.iterator](), false, intake);
  }
  return observableFeed(source as Subscribable<T>, intake, maxBuffered);
}
