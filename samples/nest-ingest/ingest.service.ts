import { Injectable } from '@nestjs/common';
import { Latency, Throughput } from 'sinkmeter';
import { WarehouseWriter } from './warehouse-writer.js';

export interface Outcome {
  accepted: boolean;
}

/** Checks events, and passes the good ones to the writer. */
@Injectable()
export class IngestService {
  constructor(private readonly writer: WarehouseWriter) {}

  @Throughput({
    itemsName: 'events',
    metricsLabel: 'events',
    attributes: (topic: string) => ({ topic }),
    isFailure: (outcome: Outcome) => !outcome.accepted,
  })
  @Latency()
  async accept(topic: string, event: unknown): Promise<Outcome> {
    if (typeof event !== 'object' || event === null || !('id' in event)) return { accepted: false };
    await this.writer.add({ ...event, topic });
    return { accepted: true };
  }
}
