import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { metrics } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { createMetricProducer } from 'sinkmeter';
import { renderHtml, renderText, startProfile } from 'sinkmeter/profile';
import { readLines, runPipeline } from './pipeline';

/** A reader that collects when asked. A service would use an exporter's. */
class OnDemandReader extends MetricReader {
  protected async onForceFlush(): Promise<void> {}
  protected async onShutdown(): Promise<void> {}
}

async function printTotals(reader: MetricReader): Promise<void> {
  const { scopeMetrics } = (await reader.collect()).resourceMetrics;
  const processed = scopeMetrics
    .flatMap((scope) => scope.metrics)
    .find((each) => each.descriptor.name === 'items.processed');
  console.log('\nRead back from OpenTelemetry:');
  for (const { attributes, value } of processed?.dataPoints ?? []) {
    console.log(`  items.processed{items.type="${attributes['items.type']}"} ${value.toLocaleString('en-US')}`);
  }
}

async function main(): Promise<void> {
  const reader = new OnDemandReader({ metricProducers: [createMetricProducer()] });
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  const folder = await mkdtemp(join(tmpdir(), 'sinkmeter-'));
  const outputPath = join(folder, 'places.ndjson.gz');
  const pagePath = join(folder, 'profile.html');
  const lines = await readLines();

  using profiler = startProfile();
  await runPipeline(lines, outputPath);
  const profile = profiler.stop();

  await printTotals(reader);
  console.log(`\nData: US postal codes from GeoNames, CC BY 4.0.\nOutput: ${outputPath}`);
  await writeFile(pagePath, renderHtml(profile));
  console.log(`\n${renderText(profile)}\n\nProfile page: ${pagePath}`);
}

void main();
