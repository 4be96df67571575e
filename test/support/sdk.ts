import { MeterProvider, MetricReader, type MetricReaderOptions } from '@opentelemetry/sdk-metrics';

class Reader extends MetricReader {
  protected async onForceFlush() {}
  protected async onShutdown() {}
}

/** The real OpenTelemetry SDK, with a reader that collects when asked. */
export function createSdk(options?: MetricReaderOptions) {
  const reader = new Reader(options);
  const provider = new MeterProvider({ readers: [reader] });
  /** Collects once, and gives the data points of each metric by its name. */
  async function collect() {
    const { resourceMetrics, errors } = await reader.collect();
    expect(errors).toEqual([]);
    const byName: Record<string, { attributes: object; value: unknown }[]> = {};
    for (const metric of resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics)) {
      const points = metric.dataPoints.map(({ attributes, value }) => ({ attributes, value }));
      (byName[metric.descriptor.name] ??= []).push(...points);
    }
    return byName;
  }
  const values = async (name: string) => ((await collect())[name] ?? []).map((point) => point.value);
  return { provider, reader, collect, values };
}
