import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/child';
import { createPrometheusRig, SAMPLES } from './prometheus-rig';

// The p99 of all 3,000 calls is 70 ms. The hosts' own are 3, 8 and 700 ms: neither they nor their mean is in its bucket.
const PLANS = [
  { producer: true, crowded: 40, calls: [{ times: 1200, ms: 3, topic: 'eu' }] },
  {
    producer: false,
    crowded: 40,
    calls: [
      { times: 993, ms: 8, topic: 'us' },
      { times: 7, ms: 8, topic: 'us', fails: true },
    ],
  },
  {
    producer: true,
    stuck: 5,
    calls: [
      { times: 745, ms: 20, topic: 'eu' },
      { times: 35, ms: 70, topic: 'us' },
      { times: 20, ms: 700, topic: 'us', fails: true },
    ],
  },
];

const prometheus = createPrometheusRig();
const { query, eventually } = prometheus;
const values = async (expression: string) => (await query(expression)).map(({ value }) => value);
let targets: string[];

beforeAll(async () => {
  targets = await prometheus.start(PLANS);
});

afterAll(() => prometheus.stop());

describe('PromQL over three processes', () => {
  it.each([
    ['items_received_total', 3000],
    ['items_processed_total', 2973],
    ['items_failed_total', 27],
    ['items_in_flight', 0],
    ['items_duration_count', 3000],
  ])('gives the exact total of %s', async (metric, total) => {
    await eventually(async () => expect(await values(`sum(${metric}{items_type="orders"})`)).toEqual([total]));
  });

  it('splits the total by attribute and by error type', async () => {
    await eventually(async () => {
      expect(await query('sort(sum by (topic) (items_received_total{items_type="orders"}))')).toEqual([
        { labels: { topic: 'us' }, value: 1055 },
        { labels: { topic: 'eu' }, value: 1945 },
      ]);
      expect(await query('sum by (error_type) (items_failed_total{items_type="orders"})')).toEqual([
        { labels: { error_type: 'RangeError' }, value: 27 },
      ]);
    });
  });

  it('puts the p99 in the bucket of the exact p99 of all calls', async () => {
    const calls = PLANS.flatMap((plan) => plan.calls);
    const sorted = calls.flatMap(({ times, ms }) => Array(times).fill(ms)).sort((a, b) => a - b);
    expect(sorted[Math.ceil(sorted.length * 0.99) - 1]).toBe(70);
    await eventually(async () => {
      const [p99] = await values('histogram_quantile(0.99, sum by (le) (items_duration_bucket{items_type="orders"}))');
      expect(p99).toBeGreaterThan(0.05);
      expect(p99).toBeLessThanOrEqual(0.1);
      const [seconds] = await values('sum(items_duration_sum{items_type="orders"})');
      expect(seconds).toBeCloseTo(sorted.reduce((sum, ms) => sum + ms) / 1000, 6);
    });
  });

  it.each([
    ['items_processed_total{items_type="crowded"}', 120],
    ['items_failed_total{items_type="crowded", error_type="RangeError"}', 40],
    ['items_duration_count{items_type="crowded"}', 160],
    ['items_duration_count{items_type="crowded", exported_le="1"}', 4],
  ])('loses nothing of %s to a second registry, a reserved name or the limit', async (selector, total) => {
    await eventually(async () => expect(await values(`sum(${selector})`)).toEqual([total]));
  });

  it("keeps an attribute's quotes and line breaks, and marks the sets past the limit", async () => {
    await eventually(async () => {
      const sets = await query('sum by (topic, otel_metric_overflow) (items_processed_total{items_type="healthy"})');
      const labels = sets.map((set) => JSON.stringify(set.labels)).sort();
      expect(labels.map((text) => JSON.parse(text))).toEqual([
        { otel_metric_overflow: 'true' },
        ...[0, 1, 2].map((index) => ({ topic: `topic "${index}"\n` })),
      ]);
    });
  });
});

it('each alert picks out the stage that is in its kind of trouble, and no other', async () => {
  await eventually(async () => {
    const { alerts } = await prometheus.api('alerts');
    expect(alerts.map(({ labels }) => [labels.alertname, labels.items_type, labels.instance]).sort()).toEqual([
      ['StageErrorRatioHigh', 'troubled', undefined],
      ['StageP99High', 'troubled', undefined],
      ['StageStalled', 'stuck', targets[2]],
    ]);
  });
});

async function expectData(expression: string) {
  await eventually(async () => expect((await values(expression)).some((value) => value > 0)).toBe(true));
}

describe('the dashboard', () => {
  const { panels, templating } = JSON.parse(readFileSync(join(SAMPLES, 'grafana-dashboard.json'), 'utf8'));
  const variable = (name: string) => templating.list.find((each) => each.name === name);
  const filledIn = (text: string) =>
    text.replace(/\$(\w+)/g, (_, name) => (name === '__rate_interval' ? '1m' : variable(name).allValue));

  it.each(panels.flatMap(({ title, targets }) => targets.map(({ refId, expr }) => [refId, title, expr])))(
    'gets data for query %s of "%s"',
    (_refId, _title, expression) => expectData(filledIn(expression)),
  );

  it.each([
    ['job', ['ingest']],
    ['stage', ['crowded', 'healthy', 'orders', 'stuck', 'troubled']],
  ])('offers every %s', async (name, choices) => {
    const [, selector, label] = /^label_values\((.*), (\w+)\)$/.exec(filledIn(variable(name).query));
    expect(await prometheus.api(`label/${label}/values`, { 'match[]': selector })).toEqual(choices);
  });
});

describe('docs/production.md', () => {
  const page = readFileSync(join(ROOT, 'docs', 'production.md'), 'utf8');
  const queries = [...page.matchAll(/```promql\n(.*?)```/gs)].flatMap(([, block]) => block.trim().split('\n\n'));

  it.each(queries.map((text) => [text.split('\n')[0], text]))('gets data for the query %s', (_, text) =>
    expectData(text),
  );

  it('lists the very metrics that Prometheus shows', async () => {
    const listed = [...page.matchAll(/^\| `(items_\w+)` +\| (?:counter|gauge|histogram)/gm)].map(([, name]) => name);
    const shown = await prometheus.api('label/__name__/values', { 'match[]': '{__name__=~"items.*"}' });
    expect(listed.sort()).toEqual(shown);
  });
});
