import { hasMethods } from '../../platform/value-tests.js';
import { checkValue, type Rule } from '../../validation/check-options.js';
import { FlowWatch } from '../flow-watch.js';
import { asMonitor, type Monitor } from '../monitor.js';
import { MonitorCore } from '../monitor-core.js';
import type { LatencyMonitorOptions } from '../monitor-options.js';
import { Relay, type StreamPair } from './relay.js';

const A_FLOW: Rule = {
  expected: 'a TransformStream, or another pair of a writable and a readable',
  accepts(value) {
    const { writable, readable } = Object(value) as Partial<StreamPair<unknown, unknown>>;
    if (!hasMethods(writable, 'getWriter') || !hasMethods(readable, 'getReader')) return false;
    if (writable!.locked || readable!.locked) throw new TypeError('the flow is locked. Give one that is not in use');
    return true;
  },
};

/**
 * Times each element across a `TransformStream`, from when it is given the input until it gives the output. Use the
 * result in the flow's place. Without a `key`, the flow must give one output for each input, in order.
 *
 * @example
 * await source.pipeThrough(latencyMonitor(enrich, { name: 'enrich' })).pipeTo(sink);
 */
export function latencyMonitor<In, Out>(
  flow: StreamPair<In, Out>,
  options?: LatencyMonitorOptions<In, Out>,
): StreamPair<In, Out> & Monitor {
  checkValue('latencyMonitor', 'the flow', flow, A_FLOW);
  const monitor = new MonitorCore('latency', 'latencyMonitor', options);
  const watch = new FlowWatch(monitor);
  const writer = flow.writable.getWriter();
  const reader = flow.readable.getReader();
  let lastRead: Promise<void> | undefined;

  // The flow has one input at a time, and only while its output is awaited, so nothing waits in its queues.
  const relay = new Relay<In, Out>(watch, {
    write(element) {
      watch.enter(element);
      if (watch.pressure === undefined) return writer.write(element);
      const written = watch.inside(writer.write.bind(writer, element));
      written.then(inputDone, inputDone);
      return written;
    },
    close() {
      watch.pressure?.inputsEnded();
      return watch.inside(() => writer.close());
    },
    abort: (reason) => writer.abort(reason),
    pull() {
      lastRead = reader.read().then((result) => {
        if (result.done) return;
        watch.leave(result.value);
        relay.give(result.value);
      }, fail);
    },
    cancel: (reason) => reader.cancel(reason),
  });

  function inputDone(): void {
    watch.pressure?.inputDone();
  }

  function fail(reason: unknown): void {
    relay.fail(reason);
  }

  // A stream can say that it has closed just before it hands over its last element.
  reader.closed.then(async () => {
    await lastRead;
    relay.complete();
  }, fail);
  writer.closed.catch((reason: unknown) => {
    relay.refuse(reason);
  });
  return asMonitor(relay.pair, monitor);
}
