import { createScraping } from './scraping';

test.each([
  ['error_type', 'exported_error_type'],
  ['items_type', 'exported_items_type'],
  ['items-type', 'exported_items_type'],
  ['error._type', 'exported_error_type'],
  ['le', 'exported_le'],
  ['quantile', 'exported_quantile'],
  ['otel.scope.name', 'exported_otel_scope_name'],
  ['otel.metric.overflow', 'exported_otel_metric_overflow'],
  ['2xx', 'exported_2xx'],
  ['', 'exported_'],
])('the attribute %j becomes the label %s, with one warning', async (name, label) => {
  const { stage, scrape, warnings } = createScraping();
  const send = stage('jobs');
  for (const value of ['a', 'b']) send({ [name]: value }, 1, new RangeError());
  const expected = {
    [`items_type="jobs",${label}="a",error_type="RangeError"`]: 1,
    [`items_type="jobs",${label}="b",error_type="RangeError"`]: 1,
  };
  expect([await scrape('items_failed_total'), await scrape('items_duration_count')]).toEqual([expected, expected]);
  expect(warnings()).toEqual([expect.stringContaining(`"${name}" is exported as "exported_${name}"`)]);
});

test('a fixed attribute is renamed too, also in a stage that has no durations', async () => {
  const { stage, scrape, warnings } = createScraping();
  stage('jobs', { attributes: { le: 5 }, throughput: {} })();
  expect(await scrape('items_processed_total')).toEqual({ 'items_type="jobs",exported_le="5"': 1 });
  expect(warnings()).toHaveLength(1);
});

test('of attributes that would be one label, the one that needs no cleaning keeps its name', async () => {
  const { stage, scrape } = createScraping();
  stage('jobs')({ 'a-b': 1, 'a.b': 2, a_b: 3, exported_a_b: 4 });
  const labels = 'exported_exported_a_b="1",exported_exported_exported_a_b="2",a_b="3",exported_a_b="4"';
  expect(await scrape('items_processed_total')).toEqual({ [`items_type="jobs",${labels}`]: 1 });
});

test('other names reach the SDK as they are, with no warning', async () => {
  const { stage, exporter, warnings } = createScraping();
  const attributes = { 'http.method': 'GET', tenantId: 7, job: 'mail', length: true };
  stage('jobs')(attributes);
  const [{ metrics }] = (await exporter.collect()).resourceMetrics.scopeMetrics;
  for (const { dataPoints } of metrics)
    expect(dataPoints[0].attributes).toEqual({ 'items.type': 'jobs', ...attributes });
  expect([metrics.length, warnings()]).toEqual([5, []]);
});

describe.each([[[]], [[0]]])('with the producers %j', (producers) => {
  test.each([
    [{ 'a.b': 'x' }, { a_b: 'x' }, ',a_b="x"'],
    [{ n: 1 }, { n: '1' }, ',n="1"'],
    [{ ok: true }, { ok: 'true' }, ',ok="true"'],
    [{ topic: '' }, {}, ''],
    [{ cut: '\ud83d' }, { cut: '\ud83e' }, ',cut="\ud83d"'],
  ])('%j and %j are one series', async (first, second, labels) => {
    const { stage, scrape } = createScraping({ producers });
    const send = stage('jobs');
    for (const attributes of [first, second, second]) send(attributes);
    const expected = { [`items_type="jobs"${labels}`]: 3 };
    expect([await scrape('items_processed_total'), await scrape('items_duration_count')]).toEqual([expected, expected]);
  });
});
