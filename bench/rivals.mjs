// Other ways to record what the decorators do: items received and processed, and with `timed` a duration histogram.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { metrics } from '@opentelemetry/api';
import { now, sinkClass, startSdk, syncLoop, TENANTS, wrap } from './subjects.mjs';

const require = createRequire(import.meta.url);
const { DEFAULT_BUCKETS: buckets } = await import('../.build/modules/metrics/metric-definitions.js');

/** prom-client, with children bound to their labels beforehand. */
export function promClient({ timed }) {
  const { Counter, Histogram } = require('prom-client');
  const labelled = (name) => ({ name, help: name, labelNames: ['items_type'] });
  const counters = [new Counter(labelled('received')), new Counter(labelled('processed'))];
  const [received, processed] = counters.map((counter) => counter.labels('bench'));
  const duration = new Histogram({ ...labelled('duration'), buckets }).labels('bench');
  const Class = wrap(
    sinkClass(),
    (method) =>
      function (...args) {
        received.inc();
        const start = timed ? now() : 0;
        const result = method.apply(this, args);
        if (timed) duration.observe((now() - start) / 1000);
        processed.inc();
        return result;
      },
  );
  const verify = async (calls) => assert.equal((await counters[1].get()).values[0].value, calls);
  return { run: syncLoop(Class), verify };
}

/** prom-client, given its labels on each call. */
export function promClientWithLabels() {
  const { Counter, Histogram } = require('prom-client');
  const labelled = (name) => ({ name, help: name, labelNames: ['items_type', 'tenant'] });
  const [received, processed] = [new Counter(labelled('received')), new Counter(labelled('processed'))];
  const duration = new Histogram({ ...labelled('duration'), buckets });
  const Class = wrap(
    sinkClass(),
    (method) =>
      function (...args) {
        const labels = { items_type: 'bench', tenant: TENANTS[args[0] & 7] };
        received.inc(labels);
        const start = now();
        const result = method.apply(this, args);
        duration.observe(labels, (now() - start) / 1000);
        processed.inc(labels);
        return result;
      },
  );
  const total = async () => (await processed.get()).values.reduce((sum, { value }) => sum + value, 0);
  return { run: syncLoop(Class), verify: async (calls) => assert.equal(await total(), calls) };
}

/** Calls written by hand against the OpenTelemetry API, on the real SDK. */
export function openTelemetry({ timed }) {
  const expectTotal = startSdk();
  const meter = metrics.getMeter('bench');
  const [received, processed] = [meter.createCounter('received'), meter.createCounter('processed')];
  const duration = meter.createHistogram('duration', { advice: { explicitBucketBoundaries: buckets } });
  const attributes = { 'items.type': 'bench' };
  const Class = wrap(
    sinkClass(),
    (method) =>
      function (...args) {
        received.add(1, attributes);
        const start = timed ? now() : 0;
        const result = method.apply(this, args);
        if (timed) duration.record((now() - start) / 1000, attributes);
        processed.add(1, attributes);
        return result;
      },
  );
  return { run: syncLoop(Class), verify: (calls) => expectTotal('processed', calls) };
}

/** autometrics, which counts calls and keeps a duration histogram. It brings an SDK of its own. */
export async function autometrics() {
  const library = require('@autometrics/autometrics');
  const sdk = createRequire(require.resolve('@autometrics/autometrics'))('@opentelemetry/sdk-metrics');
  const metricReader = new (class extends sdk.MetricReader {
    async onForceFlush() {}
    async onShutdown() {}
  })();
  library.registerExporter({ metricReader });
  const Class = wrap(sinkClass(), (method) =>
    library.autometrics({ functionName: 'send', moduleName: 'bench' }, method),
  );
  const verify = async (calls) => {
    const { scopeMetrics } = (await metricReader.collect()).resourceMetrics;
    const found = scopeMetrics.flatMap((scope) => scope.metrics).find((each) => /duration/.test(each.descriptor.name));
    assert.equal(found.dataPoints[0].value.count, calls);
  };
  return { run: syncLoop(Class), verify };
}
