// One host of a service. It does the work that PLAN describes on a manual clock, prints its port and serves /metrics,
// while a trickle of further work gives rate() something to see. It ends when its standard input closes.
const { createServer } = require('node:http');
const { PrometheusExporter } = require('@opentelemetry/exporter-prometheus');
const { MeterProvider } = require('@opentelemetry/sdk-metrics');
const { createMetricProducer, instrument, registry, ThroughputTracker, TrackerRegistry } = require('sinkmeter');

const { producer, calls, stuck, crowded } = JSON.parse(process.env.PLAN);

const second = new TrackerRegistry({ maxMetricSeries: 20 });
const metricProducers = producer ? [createMetricProducer(), createMetricProducer(second)] : [];
const exporter = new PrometheusExporter({ preventServerStart: true, metricProducers });
let now = 0;
const meterProvider = new MeterProvider({ readers: [exporter] });
for (const each of [registry, second]) each.configure({ logger: false, clock: () => now, meterProvider });

function stage(name, latency) {
  const work = ({ ms, fails }) => {
    now += ms;
    return fails ? new RangeError('refused') : undefined;
  };
  const attributes = ({ topic }) => ({ topic });
  const throughput = { name, metricsLabel: name, attributes, maxAttributeSets: 3, isFailure: Boolean };
  return instrument(work, { throughput, latency });
}

const order = stage('orders', {});
for (const call of calls) for (let index = 0; index < call.times; index++) order(call);

const healthy = stage('healthy', {});
const troubled = stage('troubled', { buckets: [0.5, 1, 2, 4] });
let ticks = 0;
setInterval(() => {
  healthy({ ms: 2, topic: `topic "${ticks % 5}"\n` });
  troubled({ ms: 3000, fails: ticks++ % 2 === 0 });
}, 20);

if (stuck) new ThroughputTracker({ name: 'stuck', metricsLabel: 'stuck' }).itemsReceived(stuck);

// Two registries share a label, its attribute has a name that Prometheus reserves, and the second registry overflows.
if (crowded) {
  const options = { attributes: (le) => ({ le }), isFailure: Boolean };
  const work = (tenant) => (tenant % 4 === 0 ? new RangeError('refused') : undefined);
  for (const each of [registry, second]) {
    const send = instrument(work, { ...options, registry: each, name: 'crowded', metricsLabel: 'crowded' });
    for (let tenant = 0; tenant < crowded; tenant++) send(tenant);
  }
}

const server = createServer((request, response) => exporter.getMetricsRequestHandler(request, response));
server.listen(0, '127.0.0.1', () => console.log(`Listening on 127.0.0.1:${server.address().port}`));
process.stdin.on('end', () => process.exit()).resume();
