// The cost of a call with the options that people use. Each case has both decorators and the producer.
import assert from 'node:assert/strict';
import { Writable } from 'node:stream';
import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';
import { createMetricProducer, instrument, InstrumentedSink, Latency, registry, Throughput } from 'sinkmeter';
import { promClientWithLabels } from '../rivals.mjs';
import { decorate, now, readings, sinkClass, startSdk, syncLoop, TENANTS, twoReads, wrap } from '../subjects.mjs';

const LABELLED = { metricsLabel: 'bench', logger: false };

const both = (options) => decorate(sinkClass(), Throughput({ ...LABELLED, ...options }), Latency());

function withProducer(run) {
  const expectTotal = startSdk([createMetricProducer()]);
  return { run, verify: (calls) => expectTotal('items.duration', calls) };
}

const withOptions = (options) => () => withProducer(syncLoop(both(options)));

function writableClass() {
  return class Sink extends Writable {
    sum = 0;
    _write(item, _encoding, done) {
      this.sum = (this.sum + item) | 0;
      done();
    }
  };
}

/** Calls `_write` itself, so that the stream's own work does not hide the wrapper's. */
function writeLoop(Class) {
  const sink = new Class({ objectMode: true });
  const done = () => {};
  return (count) => {
    for (let item = 0; item < count; item++) sink._write(item, 'utf8', done);
  };
}

function callbackFloor() {
  const Class = writableClass();
  const method = Class.prototype._write;
  Class.prototype._write = function (item, encoding, done) {
    const start = now();
    return method.call(this, item, encoding, function (...args) {
      readings.last = now() - start;
      return done.apply(this, args);
    });
  };
  return { run: writeLoop(Class) };
}

function measuredWritable() {
  const Class = writableClass();
  for (const decorator of [Latency(), Throughput(LABELLED)]) {
    const descriptor = Object.getOwnPropertyDescriptor(Class.prototype, '_write');
    Object.defineProperty(Class.prototype, '_write', decorator(Class.prototype, '_write', descriptor));
  }
  return withProducer(writeLoop(Class));
}

/** Registers the real tracing SDK, with a processor that only counts. */
function withTracing(Class) {
  let ended = 0;
  const processor = { onStart() {}, onEnd: () => ended++, async forceFlush() {}, async shutdown() {} };
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [processor] }));
  return { ...withProducer(syncLoop(Class)), verify: (calls) => assert.equal(ended, calls) };
}

function spanByHand() {
  const tracer = trace.getTracer('bench');
  const inSpan = (method) =>
    function (...args) {
      return tracer.startActiveSpan('Sink.send', (span) => {
        try {
          return method.apply(this, args);
        } finally {
          span.end();
        }
      });
    };
  return withTracing(wrap(both(), inSpan));
}

/** Each call brings a new set of attributes, to a stage that starts anew when it has this many. */
function newSets(sets) {
  const Class = both({ attributes: (item) => ({ tenant: item }), maxAttributeSets: sets });
  const sink = new Class();
  startSdk([createMetricProducer()]);
  const run = (count) => {
    for (let item = 0; item < count; item++) {
      if (item % sets === 0) registry.reset();
      sink.send(item % sets);
    }
  };
  return { run, operations: 3800, verify: () => assert.equal(registry.get('Sink.send').latency.count, sets) };
}

/** `send` puts each item in a buffer, and `write` takes a batch of 100. */
function buffered() {
  const Class = both({ finishedBy: 'write' });
  const write = Throughput({ count: (rows) => rows, logger: false })(Class.prototype, 'write', { value() {} });
  Object.defineProperty(Class.prototype, 'write', write);
  const sink = new Class();
  return withProducer((count) => {
    for (let item = 1; item <= count; item++) {
      sink.send(item);
      if (item % 100 === 0) sink.write(100);
    }
  });
}

/** A sink with final reports of its own, beside so many others of its class. */
function disposableSinks(instances) {
  const Class = both();
  Object.setPrototypeOf(Class.prototype, InstrumentedSink.prototype);
  const sinks = Array.from({ length: instances }, () => new Class());
  return withProducer((count) => {
    for (let item = 0; item < count; item++) sinks[item & (instances - 1)].send(item);
  });
}

/** Awaits that have nothing to do with sinkmeter. Now and then comes a call of a method that is not async but gives a promise. */
function awaitsBeside(method) {
  return async (count) => {
    for (let step = 0; step < count; step++) await (step % 500 === 0 ? method() : step);
  };
}

export const cases = {
  'bare method': () => ({ run: syncLoop(sinkClass()) }),
  'switched off': () => {
    registry.configure({ enabled: false });
    return { run: syncLoop(both()), verify: () => assert.deepEqual(registry.snapshot().stages, []) };
  },

  'floor, two reads': () => ({ run: syncLoop(wrap(sinkClass(), twoReads)) }),
  'no options': withOptions({}),
  'instrument() on an instance': () => {
    const sink = instrument(new (sinkClass())(), { throughput: LABELLED, latency: {} });
    return withProducer((count) => {
      for (let item = 0; item < count; item++) sink.send(item);
    });
  },
  'an InstrumentedSink': () => disposableSinks(1),
  'four of them in turn': () => disposableSinks(4),
  'finishedBy, batches of 100': buffered,
  count: withOptions({ count: (item) => 1 + (item & 1) }),
  slowMs: withOptions({ slowMs: 500 }),
  stallAfterMs: withOptions({ stallAfterMs: 60_000 }),
  isFailure: withOptions({ isFailure: (result) => result === false }),
  'attributes, 8 tenants': withOptions({ attributes: (item) => ({ tenant: TENANTS[item & 7] }) }),
  'prom-client with labels': promClientWithLabels,
  'a new set of attributes, of 190': () => newSets(190),
  'a new set of attributes, of 1,900': () => newSets(1900),

  'floor, callback': callbackFloor,
  '_write by callback': measuredWritable,

  'an await': () => ({ run: awaitsBeside(() => Promise.resolve()) }),
  'an await, promise hook on': () => ({
    run: awaitsBeside(instrument(() => Promise.resolve(), { name: 'it', logger: false })),
  }),

  'span by hand': spanByHand,
  span: () => withTracing(both({ span: true })),
};

export const targets = [
  { of: 'switched off', against: 'bare method', atMostMoreNs: 5 },
  { of: 'no options', against: 'floor, two reads', atMost: 1.2 },
  ...['instrument() on an instance', 'an InstrumentedSink', 'four of them in turn'].map((of) => ({
    of,
    against: 'floor, two reads',
  })),
  { of: 'finishedBy, batches of 100', against: 'floor, two reads', atMost: 2 },
  ...['count', 'slowMs'].map((of) => ({ of, against: 'floor, two reads', atMost: 1.4 })),
  ...['stallAfterMs', 'isFailure'].map((of) => ({ of, against: 'floor, two reads', atMost: 1.5 })),
  { of: 'attributes, 8 tenants', against: 'floor, two reads', atMost: 2 },
  { of: 'attributes, 8 tenants', against: 'prom-client with labels', atMost: 1 / 3 },
  { of: 'a new set of attributes, of 1,900', against: 'a new set of attributes, of 190', atMost: 2 },
  { of: '_write by callback', against: 'floor, callback', atMost: 1.5 },
  { of: 'an await, promise hook on', against: 'an await' },
  { of: 'span', against: 'span by hand', atMost: 1.2 },
];
