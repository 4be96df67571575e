import type { IncomingMessage, ServerResponse } from 'node:http';
import { Controller, Get, Module, Req, Res } from '@nestjs/common';
import { PrometheusExporter } from '@opentelemetry/exporter-prometheus';
import { MeterProvider } from '@opentelemetry/sdk-metrics';
import { createMetricProducer, TrackerRegistry } from 'sinkmeter';

@Controller('metrics')
class MetricsController {
  constructor(private readonly exporter: PrometheusExporter) {}

  @Get()
  scrape(@Req() request: IncomingMessage, @Res() response: ServerResponse): void {
    this.exporter.getMetricsRequestHandler(request, response);
  }
}

/** Serves `/metrics` on the app's own port, and exports the provider that feeds it. */
@Module({
  controllers: [MetricsController],
  providers: [
    {
      provide: PrometheusExporter,
      inject: [TrackerRegistry],
      useFactory: (registry: TrackerRegistry) =>
        new PrometheusExporter({ preventServerStart: true, metricProducers: [createMetricProducer(registry)] }),
    },
    {
      provide: MeterProvider,
      inject: [PrometheusExporter],
      useFactory: (exporter: PrometheusExporter) => new MeterProvider({ readers: [exporter] }),
    },
  ],
  exports: [MeterProvider],
})
export class MetricsModule {}
