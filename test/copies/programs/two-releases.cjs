// Usage: node two-releases.cjs EARLIER_RELEASE ORDER SCENARIO
// Uses two releases of sinkmeter in one process, and prints what the scenario saw as JSON.
const { writeSync } = require('node:fs');
const { metrics } = require('@opentelemetry/api');
const { MeterProvider, MetricReader } = require('@opentelemetry/sdk-metrics');

const [earlierPath, order, scenario] = process.argv.slice(2);

const LOADERS = {
  earlier: () => require(earlierPath),
  current: () => ({ ...require('sinkmeter'), ...require('sinkmeter/profile') }),
};
const copies = order.split(',').map((release) => ({ release, ...LOADERS[release]() }));

const ofEach = (read) => Object.fromEntries(copies.map((copy) => [copy.release, read(copy)]));
const print = (value) => writeSync(1, JSON.stringify(value));

/** Applies class decorators from each copy, as `experimentalDecorators` does. */
function decorate(Class, decoratorsOf, from = copies) {
  return from.flatMap(decoratorsOf).reduce((decorated, decorator) => decorator(decorated) ?? decorated, Class);
}

async function decorators() {
  const Sink = decorate(
    class Sink {
      double(n) {
        if (n < 0) throw new Error('refused');
        return n * 2;
      }
      async later(n) {
        if (n < 0) throw new Error('refused');
        return n * 2;
      }
      *numbers() {
        yield* [1, 2];
      }
    },
    ({ Throughput, Latency }) => [Throughput, Latency].map((make) => make({ methods: 'all', logger: false })),
  );
  const sink = new Sink();
  const outcome = async (call) => {
    try {
      return await call();
    } catch (error) {
      return error.message;
    }
  };
  const results = [];
  for (const call of [() => sink.double(1), () => sink.later(2), () => sink.double(-1), () => sink.later(-1)]) {
    results.push(await outcome(call));
  }
  results.push([...sink.numbers()]);
  const figures = ({ name, throughput, latency }) => [name, [throughput.processed, throughput.failed, latency.count]];
  print({
    results,
    identity: [Sink.name, sink.double.name, sink.double.length],
    stages: ofEach(({ registry }) => Object.fromEntries(registry.snapshot().stages.map(figures))),
  });
}

async function disposal(Base) {
  async function disposeBy(key, name) {
    let closed = 0;
    const finalCounts = ofEach(() => []);
    const Sink = decorate(
      class extends Base {
        send() {}
        close() {
          closed++;
        }
      },
      ({ release, Throughput }) => [
        Throughput({ name, logger: false, onReport: ({ run }) => finalCounts[release].push(run.count) }),
      ],
    );
    const sink = new Sink();
    for (let item = 0; item < 3; item++) sink.send(item);
    await sink[key]();
    return { closed, finalCounts };
  }
  print({ sync: await disposeBy(Symbol.dispose, 'Sync'), async: await disposeBy(Symbol.asyncDispose, 'Async') });
}

function exit() {
  const lines = ofEach(() => []);
  const Sink = decorate(
    class Sink {
      send() {}
    },
    ({ release, Throughput }) => {
      const log = (line) => lines[release].push(line);
      return [Throughput({ logger: { info: log, warn: log } })];
    },
  );
  for (let item = 0; item < 3; item++) new Sink().send(item);
  process.on('exit', () => print(lines));
}

async function exportMetrics() {
  class Reader extends MetricReader {
    async onForceFlush() {}
    async onShutdown() {}
  }
  const Sink = decorate(
    class Sink {
      send() {}
    },
    ({ release, Throughput, Latency }) =>
      [Throughput, Latency].map((make) => make({ metricsLabel: release, logger: false })),
  );
  for (let item = 0; item < 3; item++) new Sink().send(item);

  const reader = new Reader({ metricProducers: copies.map((copy) => copy.createMetricProducer()) });
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  const { resourceMetrics, errors } = await reader.collect();
  if (errors.length > 0) throw errors[0];
  const totals = ofEach(() => ({}));
  for (const { descriptor, dataPoints } of resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics)) {
    if (!/^items\.(received|processed|duration)$/.test(descriptor.name)) continue;
    for (const { attributes, value } of dataPoints) {
      const total = totals[attributes['items.type']];
      total[descriptor.name] = (total[descriptor.name] ?? 0) + (value.count ?? value);
    }
  }
  print(totals);
}

async function profiles() {
  const measured = (name, work) =>
    copies.reduce((inner, { instrument }) => instrument(inner, { latency: { name, logger: false } }), work);
  const save = measured('save', async () => await new Promise(setImmediate));
  const parse = measured('parse', async () => await save());
  const profilers = ofEach(({ startProfile }) => startProfile());
  for (let item = 0; item < 3; item++) await parse();
  print(
    ofEach((copy) => {
      const profile = profilers[copy.release].stop();
      const other = copies.find((each) => each !== copy);
      return {
        calls: Object.fromEntries(profile.stages.map(({ name, calls }) => [name, calls])),
        edges: profile.edges.map(({ from, to }) => `${from} > ${to}`),
        readByTheOther: [other.renderText, other.renderHtml].every((render) => render(profile).includes('save')),
      };
    }),
  );
}

const SCENARIOS = {
  decorators,
  'disposal, class decorators': () => disposal(Object),
  'disposal, base class': () => disposal(copies[0].InstrumentedSink),
  exit,
  metrics: exportMetrics,
  profiles,
};
SCENARIOS[scenario]();
