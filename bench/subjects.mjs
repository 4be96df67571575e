// What the cases measure: a method that does next to nothing, so that all the time is the instrumentation's.
import assert from 'node:assert/strict';
import { metrics } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';

// Node guards the global `process` with a getter, which would make the floors slower than they need be.
const host = process;

/** The clock read that sinkmeter makes, and the cheapest that follows fake timers. */
export function now() {
  const time = host.hrtime();
  return time[0] * 1e3 + time[1] / 1e6;
}

/** A new class with code of its own, as separate classes in a program have. */
export function sinkClass({ name = 'Sink', async = false } = {}) {
  const send = `${async ? 'async ' : ''}send(item) { this.sum = (this.sum + item) | 0; }`;
  return new Function(`return class ${name} { sum = 0; ${send} }`)();
}

/** Applies decorators to `send`, as compiled code does. */
export function decorate(Class, ...decorators) {
  let descriptor = Object.getOwnPropertyDescriptor(Class.prototype, 'send');
  for (const decorator of decorators.reverse()) descriptor = decorator(Class.prototype, 'send', descriptor);
  Object.defineProperty(Class.prototype, 'send', descriptor);
  return Class;
}

/** Puts a hand-written wrapper around `send`. */
export function wrap(Class, wrapperFor) {
  Class.prototype.send = wrapperFor(Class.prototype.send);
  return Class;
}

export function syncLoop(Class) {
  const sink = new Class();
  return (count) => {
    for (let item = 0; item < count; item++) sink.send(item);
  };
}

export function asyncLoop(Class) {
  const sink = new Class();
  return async (count) => {
    for (let item = 0; item < count; item++) await sink.send(item);
  };
}

export function loopInTurn(classes) {
  const sinks = classes.map((Class) => new Class());
  return (count) => {
    for (let item = 0, turn = 0; item < count; item++, turn = turn + 1 === sinks.length ? 0 : turn + 1) {
      sinks[turn].send(item);
    }
  };
}

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

/** Registers the real SDK. Gives a function that checks a metric's total, so that no case can skip its work. */
export function startSdk(metricProducers) {
  const reader = new Reader({ metricProducers });
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  return async (name, expected) => {
    const { resourceMetrics } = await reader.collect();
    const found = resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics);
    const points = found.filter((metric) => metric.descriptor.name === name).flatMap((metric) => metric.dataPoints);
    assert.equal(
      points.reduce((sum, { value }) => sum + (value.count ?? value), 0),
      expected,
    );
  };
}

/** The values of an attribute. */
export const TENANTS = Array.from({ length: 8 }, (_, index) => `tenant-${index}`);

/** Where floors leave their readings, so that the engine cannot drop them. */
export const readings = { last: 0.5 };

export const oneRead = (method) =>
  function (...args) {
    const result = method.apply(this, args);
    readings.last = now();
    return result;
  };

export const twoReads = (method) =>
  function (...args) {
    const start = now();
    const result = method.apply(this, args);
    readings.last = now() - start;
    return result;
  };

export const twoReadsAsync = (method) =>
  async function (...args) {
    const start = now();
    try {
      return await method.apply(this, args);
    } finally {
      readings.last = now() - start;
    }
  };
