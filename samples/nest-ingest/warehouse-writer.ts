import { Injectable } from '@nestjs/common';
import { InstrumentedSink, Latency, Throughput } from 'sinkmeter';
import { WarehouseClient } from './warehouse-client.js';

const BATCH_SIZE = 64;

/** Takes rows one at a time, and stores them in batches. */
@Injectable()
export class WarehouseWriter extends InstrumentedSink {
  readonly #waiting: object[] = [];

  constructor(private readonly warehouse: WarehouseClient) {
    super();
  }

  /** A row is in flight, and its latency runs, until the batch that holds it has been stored. */
  @Throughput({ itemsName: 'rows', finishedBy: 'write' })
  @Latency()
  async add(row: object): Promise<void> {
    if (this.#waiting.push(row) >= BATCH_SIZE) await this.write(this.#waiting.splice(0));
  }

  @Throughput({ itemsName: 'rows', count: (rows) => rows.length })
  async write(rows: readonly object[]): Promise<void> {
    await this.warehouse.insert(rows);
  }

  /** `disposeSinks` runs this when the server has closed, so no row can follow the last batch. */
  override async close(): Promise<void> {
    if (this.#waiting.length > 0) await this.write(this.#waiting.splice(0));
  }
}
