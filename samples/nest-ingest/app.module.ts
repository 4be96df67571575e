import { Module } from '@nestjs/common';
import { MeterProvider } from '@opentelemetry/sdk-metrics';
import { SinkmeterModule } from 'sinkmeter/nest';
import { IngestController } from './ingest.controller.js';
import { IngestService } from './ingest.service.js';
import { MetricsModule } from './metrics.module.js';
import { StatusModule } from './status.module.js';
import { WarehouseClient } from './warehouse-client.js';
import { WarehouseWriter } from './warehouse-writer.js';

@Module({
  imports: [
    SinkmeterModule.forRootAsync({
      imports: [MetricsModule],
      inject: [MeterProvider],
      useFactory: (meterProvider: MeterProvider) => ({
        meterProvider,
        defaults: { timeUnit: 'auto' },
        disposeSinks: true,
        except: [MetricsModule, StatusModule],
        instrument: [
          // The methods that have no decorator. They show in /status, and log warnings but no reports.
          'all',
          {
            token: WarehouseClient,
            methods: ['insert'],
            throughput: {
              count: (rows: readonly object[]) => rows.length,
              itemsName: 'rows',
              metricsLabel: 'warehouse',
              stallAfterMs: 10_000,
            },
            latency: { slowMs: 500 },
          },
        ],
      }),
    }),
    StatusModule,
  ],
  controllers: [IngestController],
  providers: [IngestService, WarehouseWriter, WarehouseClient],
})
export class AppModule {}
