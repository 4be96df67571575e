import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Latency, Throughput, ThroughputTracker } from 'sinkmeter';
import { InjectThroughputTracker } from 'sinkmeter/nest';
import { WarehouseClient } from './warehouse-client.js';

const BATCH_SIZE = 64;

export interface Outcome {
  accepted: boolean;
}

/** Checks events, and stores the good ones in batches. */
@Injectable()
export class IngestService implements OnApplicationShutdown {
  private readonly waiting: object[] = [];

  constructor(
    private readonly warehouse: WarehouseClient,
    @InjectThroughputTracker('buffer') private readonly buffer: ThroughputTracker,
  ) {}

  @Throughput({
    itemsName: 'events',
    metricsLabel: 'events',
    attributes: (topic: string) => ({ topic }),
    isFailure: (outcome: Outcome) => !outcome.accepted,
  })
  @Latency()
  async accept(topic: string, event: unknown): Promise<Outcome> {
    if (typeof event !== 'object' || event === null || !('id' in event)) return { accepted: false };
    this.buffer.itemReceived();
    this.waiting.push({ ...event, topic });
    if (this.waiting.length >= BATCH_SIZE) await this.store();
    return { accepted: true };
  }

  /** The server has closed, so this is the last batch. The final reports still include it. */
  async onApplicationShutdown(): Promise<void> {
    if (this.waiting.length > 0) await this.store();
  }

  private async store(): Promise<void> {
    const batch = this.waiting.splice(0);
    try {
      await this.warehouse.insert(batch);
    } catch (error) {
      batch.forEach(() => this.buffer.itemFailed(error));
      throw error;
    }
    this.buffer.itemsProcessed(batch.length);
  }
}
