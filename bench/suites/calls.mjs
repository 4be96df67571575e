// The cost of one decorated call, against floors that only read the clock, and against other libraries.
import assert from 'node:assert/strict';
import { createMetricProducer, Latency, registry, Throughput } from 'sinkmeter';
import { autometrics, openTelemetry, promClient } from '../rivals.mjs';
import * as subjects from '../subjects.mjs';

const { asyncLoop, decorate, loopInTurn, oneRead, sinkClass, startSdk, syncLoop, twoReads, twoReadsAsync, wrap } =
  subjects;

const fiftyClasses = () => Array.from({ length: 50 }, (_, index) => sinkClass({ name: `Sink${index}` }));

function both(Class, options = {}) {
  return decorate(Class, Throughput({ metricsLabel: Class.name, logger: false, ...options }), Latency(options));
}

function withNoSdk(run) {
  return { run, verify: (calls) => assert.equal(registry.get('Sink.send').latency.count, calls) };
}

function withSdk(run, metric, producers) {
  const expectTotal = startSdk(producers);
  return { run, verify: (calls) => expectTotal(metric, calls) };
}

const withProducer = (run, metric = 'items.duration') => withSdk(run, metric, [createMetricProducer()]);

export const cases = {
  'bare method': () => ({ run: syncLoop(sinkClass()) }),
  'floor, one read': () => ({ run: syncLoop(wrap(sinkClass(), oneRead)) }),
  '@Throughput, metrics on': () =>
    withSdk(syncLoop(decorate(sinkClass(), Throughput({ metricsLabel: 'bench', logger: false }))), 'items.processed'),
  'prom-client, two counters': () => promClient({ timed: false }),
  'OpenTelemetry, two counters': () => openTelemetry({ timed: false }),

  'floor, two reads': () => ({ run: syncLoop(wrap(sinkClass(), twoReads)) }),
  'both, no SDK': () => withNoSdk(syncLoop(both(sinkClass()))),
  'both, producer': () => withProducer(syncLoop(both(sinkClass()))),
  'both, SDK without producer': () => withSdk(syncLoop(both(sinkClass())), 'items.duration'),
  'both, sampleEvery 64': () => withProducer(syncLoop(both(sinkClass(), { sampleEvery: 64 })), 'items.processed'),
  'prom-client, counters and histogram': () => promClient({ timed: true }),
  'OpenTelemetry, counters and histogram': () => openTelemetry({ timed: true }),
  autometrics,

  'floor, async': () => ({ run: asyncLoop(wrap(sinkClass({ async: true }), twoReadsAsync)) }),
  'both, async, no SDK': () => withNoSdk(asyncLoop(both(sinkClass({ async: true })))),
  'both, async, producer': () => withProducer(asyncLoop(both(sinkClass({ async: true })))),

  'floor, 50 classes': () => ({ run: loopInTurn(fiftyClasses().map((Class) => wrap(Class, twoReads))) }),
  'both, 50 classes, producer': () => withProducer(loopInTurn(fiftyClasses().map((Class) => both(Class)))),
};

export const targets = [
  { of: '@Throughput, metrics on', against: 'floor, one read', atMost: 1.15 },
  { of: 'both, no SDK', against: 'floor, two reads', atMost: 1.3 },
  { of: 'both, producer', against: 'floor, two reads', atMost: 1.2 },
  { of: 'both, async, no SDK', against: 'floor, async', atMost: 1.4 },
  { of: 'both, async, producer', against: 'floor, async', atMost: 1.15 },
  { of: 'both, 50 classes, producer', against: 'floor, 50 classes', atMost: 1.35 },
  { of: 'both, producer', against: 'prom-client, counters and histogram', atMost: 1 / 3.5 },
  { of: 'both, sampleEvery 64', against: 'prom-client, counters and histogram', atMost: 1 / 40 },
  { of: 'both, SDK without producer', against: 'OpenTelemetry, counters and histogram', atMost: 0.65 },
  { of: 'both, producer', against: 'autometrics' },
];
