import { Readable } from 'node:stream';
import { hasMethods, isObject } from '../../platform/value-tests.js';
import { FlowWatch } from '../flow-watch.js';
import type { MonitorCore } from '../monitor-core.js';
import { iterate, type IterationWatch, watchIterator } from './watch-iterator.js';

/** An async generator function as a step of `pipeline`, which gives it the elements so far and a signal. */
export type GeneratorFlow<In, Out> = (
  source: AsyncIterable<In>,
  options: { signal: AbortSignal },
) => AsyncIterable<Out>;

/** The same step, timed from when it takes an input until it yields. Outside `pipeline` it needs no signal. */
export type TimedGenerator<In, Out> = (
  source: AsyncIterable<In> | Iterable<In>,
  options?: { signal: AbortSignal },
) => AsyncIterableIterator<Out>;

/** Wraps a generator function in a function, so that it gains no buffer and ends just as it would have. */
export function timeGenerator<In, Out>(flow: GeneratorFlow<In, Out>, monitor: MonitorCore): TimedGenerator<In, Out> {
  return function (this: unknown, source, ...rest: unknown[]) {
    const watch = new FlowWatch(monitor);
    const given = (rest[0] as { signal?: unknown } | undefined)?.signal;
    const signal = hasMethods(given, 'addEventListener') ? (given as AbortSignal) : new AbortController().signal;
    const endings = failOnAbort(watch, signal);
    // Arguments go on unchanged. Only a flow that asks for options, and was given none, gets some.
    const args = rest.length === 0 && flow.length > 1 ? [{ signal }] : rest;
    const outputs = iterate(
      () => Reflect.apply(flow, this, [watchSource(source, watch), ...args]) as AsyncIterable<Out>,
      endings,
    );
    return watchIterator(outputs, watch.leave.bind(watch), endings);
  };
}

/** A Readable's helpers that iterate their `this`, which must stay the watched one. */
const ITERATING = new Set<PropertyKey>(
  'map filter flatMap drop take forEach reduce some every find toArray'.split(' '),
);

/** The source with its iteration watched. It keeps its other members, such as a stream's `setEncoding`. */
function watchSource<In>(source: AsyncIterable<In> | Iterable<In>, watch: FlowWatch): AsyncIterable<In> {
  const open = (): AsyncIterableIterator<In> =>
    watchIterator(
      iterate(() => source),
      watch.enter.bind(watch),
      inputsOf(watch),
    );
  // A generator is its own iterator, and flows call `next` on it directly.
  if (!isObject(source) || 'next' in source) return open();
  return new Proxy(source as AsyncIterable<In>, {
    get(target, key): unknown {
      if (key === Symbol.asyncIterator) return open;
      const member: unknown = Reflect.get(target, key);
      if (ITERATING.has(key) && member === Reflect.get(Readable.prototype, key)) return member;
      // Bound, because private fields cannot be reached through a proxy.
      return typeof member === 'function' && key !== 'constructor' ? member.bind(target) : member;
    },
  });
}

/** A generator is done with an input when it asks for the next. Only its outputs' endings end the watch. */
function inputsOf(watch: FlowWatch): IterationWatch {
  const ended = (): void => watch.pressure?.inputsEnded();
  const wanted = (): void => watch.pressure?.inputDone();
  return { wanted, complete: ended, cancel: ended, fail: ended, run: watch.outside.bind(watch) };
}

/** The signal is how `pipeline` tells a generator of a failure elsewhere. A mere `return` follows, if anything. */
function failOnAbort(watch: FlowWatch, signal: AbortSignal): IterationWatch {
  const endBy = (ending: 'complete' | 'cancel' | 'fail') => (): void => {
    signal.removeEventListener('abort', fail);
    watch[ending]();
  };
  const fail = endBy('fail');
  if (signal.aborted) fail();
  else signal.addEventListener('abort', fail);
  return {
    wanted: watch.wanted.bind(watch),
    complete: endBy('complete'),
    cancel: endBy('cancel'),
    fail,
    run: watch.inside.bind(watch),
  };
}
