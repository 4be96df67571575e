import { PrometheusExporter } from '@opentelemetry/exporter-prometheus';
import { MeterProvider, type ViewOptions } from '@opentelemetry/sdk-metrics';
import { createMetricProducer, instrument, type RegistryOptions } from 'sinkmeter';
import { createRig } from '../support/rig';

export interface Setup {
  registries?: number;
  /** For each producer in the reader, the index of its registry. */
  producers?: number[];
  views?: ViewOptions[];
  options?: RegistryOptions;
}

/** Some registries that export through the real SDK and the real Prometheus exporter, with no server. */
export function createScraping({ registries = 1, producers = [], views, options }: Setup = {}) {
  const rigs = Array.from({ length: registries }, () => createRig(options));
  const metricProducers = producers.map((index) => createMetricProducer(rigs[index].registry));
  const exporter = new PrometheusExporter({ preventServerStart: true, metricProducers });
  const meterProvider = new MeterProvider({ readers: [exporter], views });
  for (const { registry } of rigs) registry.configure({ meterProvider });
  let stages = 0;

  /** Gives a function that makes one call, which fails if it is given an error. */
  function stage(metricsLabel: string, { registry: index = 0, ...stageOptions }: Record<string, unknown> = {}) {
    const { registry, clock } = rigs[index as number];
    const work = (_attributes: object = {}, ms = 1, error?: unknown) => (clock.advance(ms), error);
    const attributes = (given = {}) => given;
    const name = `stage${++stages}`;
    return instrument(work, { registry, name, metricsLabel, attributes, isFailure: Boolean, ...stageOptions });
  }

  const text = () =>
    new Promise<string>((end) => exporter.getMetricsRequestHandler({} as never, { setHeader() {}, end } as never));

  /** The samples of one metric, by their labels. The scope's name is left out, and a repeated series fails the test. */
  async function scrape(metric: string): Promise<Record<string, number>> {
    const samples = [...(await text()).matchAll(new RegExp(`^${metric}\\{(.*)\\} (\\S+)$`, 'gm'))];
    const entries = samples.map(([, labels, value]) => [labels.replace(/,?otel_scope_name="sinkmeter"/, ''), +value]);
    const byLabels = Object.fromEntries(entries);
    expect(Object.keys(byLabels)).toHaveLength(samples.length);
    return byLabels;
  }

  return { rigs, exporter, stage, text, scrape, warnings: () => rigs.flatMap((rig) => rig.warnings) };
}
