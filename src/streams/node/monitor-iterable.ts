/// <reference lib="esnext.disposable" preserve="true" />

import { hasMethods } from '../../platform/value-tests.js';
import { checkValue, type Rule } from '../../validation/check-options.js';
import { ThroughputRecorder } from '../throughput-recorder.js';
import { asMonitor, type Monitor } from '../monitor.js';
import { MonitorCore } from '../monitor-core.js';
import type { ThroughputMonitorOptions } from '../monitor-options.js';
import { eventsOf, forwardDisposal, iterate, tapIterator } from './tap-iterator.js';

const AN_ITERABLE: Rule = {
  expected: 'an iterable or an async iterable',
  accepts: (value) =>
    typeof value === 'string' || hasMethods(value, Symbol.asyncIterator) || hasMethods(value, Symbol.iterator),
};

/**
 * Counts the elements of a `for await` loop over a disposable source, such as a generator or a stream. It reads nothing
 * ahead, and leaving the loop or disposing of the result closes the source.
 */
export function monitorIterable<T>(
  iterable: AsyncIterable<T> & AsyncDisposable,
  options?: ThroughputMonitorOptions<T>,
): AsyncIterable<T> & AsyncDisposable & Monitor;
/**
 * Counts the elements of a `for await` loop. It reads nothing ahead, and leaving the loop closes the source.
 *
 * @example
 * for await (const row of monitorIterable(cursor, { name: 'rows' })) await save(row);
 */
export function monitorIterable<T>(
  iterable: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
  options?: ThroughputMonitorOptions<T>,
): AsyncIterable<T> & Monitor;
export function monitorIterable<T>(
  iterable: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
  options?: ThroughputMonitorOptions<T>,
): AsyncIterable<T> & Monitor {
  checkValue('monitorIterable', 'the source', iterable, AN_ITERABLE);
  const monitor = new MonitorCore('throughput', 'monitorIterable', options);
  const openLoops = new Set<ThroughputRecorder>();
  const monitored: AsyncIterable<T> = {
    [Symbol.asyncIterator]() {
      const recorder = new ThroughputRecorder(monitor);
      const events = eventsOf(recorder, () => openLoops.delete(recorder));
      openLoops.add(recorder);
      const source = iterate(() => iterable as AsyncIterable<T>, events);
      return tapIterator(source, recorder.pass.bind(recorder), events);
    },
  };
  forwardDisposal(monitored, iterable, () => {
    for (const recorder of openLoops) recorder.cancel();
    openLoops.clear();
  });
  return asMonitor(monitored, monitor);
}
