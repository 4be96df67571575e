import { runScript } from '../support/child';

/** A job that finishes before any SDK starts. `api` is a second copy of the API, as its ES module build is from 1.10. */
const job = (before: string, after = '') => `
  const { instrument, registry } = require('sinkmeter');
  for (const file of Object.keys(require.cache)) if (file.includes('@opentelemetry')) delete require.cache[file];
  const api = require('@opentelemetry/api');
  const { MeterProvider, MetricReader } = require('@opentelemetry/sdk-metrics');
  async function exportOnce() {
    const reader = new (class extends MetricReader {})();
    const provider = new MeterProvider({ readers: [reader] });
    const registered = api.metrics.setGlobalMeterProvider(provider) && api.metrics.getMeterProvider() === provider;
    const metrics = (await reader.collect()).resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics);
    console.log(registered, metrics.find((each) => each.descriptor.name === 'items.processed')?.dataPoints[0].value);
  }
  registry.configure({ logger: false });
  ${before}
  const send = instrument(() => {}, { name: 'job', metricsLabel: 'job' });
  for (let item = 0; item < 5; item++) send();
  exportOnce().then(async () => { ${after} });
`;

test.each([
  ['nothing was registered before', job(''), 'true 5\n'],
  ['a logger was registered before', job('api.diag.setLogger(console, api.DiagLogLevel.NONE);'), 'true 5\n'],
  ['it replaces one that was disabled', job('', 'api.metrics.disable(); await exportOnce();'), 'true 5\ntrue 5\n'],
  ['a second one is still refused', job('', 'await exportOnce();'), 'true 5\nfalse undefined\n'],
])(
  'a provider that another copy of the API registers gets the counts: %s',
  async (_, source, stdout) => {
    expect(await runScript(source)).toEqual({ code: 0, stdout, stderr: '' });
  },
  60_000,
);
