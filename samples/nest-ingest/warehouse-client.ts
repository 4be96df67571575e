import { setTimeout as sleep } from 'node:timers/promises';

/** Stands for a database client from another package, which cannot be decorated. */
export class WarehouseClient {
  rows = 0;

  async insert(rows: readonly object[]): Promise<void> {
    await sleep(2 + rows.length / 10);
    this.rows += rows.length;
  }
}
