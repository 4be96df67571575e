// A made-up import of about 20 seconds, with the live table under its own output. The argument is the number of orders.
import { setTimeout as sleep } from 'node:timers/promises';
import { Latency, registry, Throughput } from 'sinkmeter';
import { showStatus } from 'sinkmeter/status';

const ORDERS = Number(process.argv[2] ?? 6000);
const ORDERS_AT_ONCE = 12;

class Api {
  /** Slows down for a while, a third of the way through. */
  @Throughput()
  @Latency()
  async fetch(order: number): Promise<void> {
    const congested = order > ORDERS * 0.3 && order < ORDERS * 0.4;
    await sleep((congested ? 70 : 20) + (order % 9));
  }
}

class Db {
  @Throughput()
  @Latency()
  async insert(order: number): Promise<void> {
    await sleep(4 + (order % 5));
    if (order % 700 === 0) throw new Error('duplicate key');
  }
}

@Throughput({ itemsName: 'orders', total: ORDERS })
@Latency()
class Importer {
  private readonly api = new Api();
  private readonly db = new Db();

  async send(order: number): Promise<void> {
    await this.api.fetch(order);
    await this.db.insert(order).catch((error: Error) => console.log(`Skipped order ${order}: ${error.message}`));
  }
}

async function main(): Promise<void> {
  registry.configure({ logger: false });
  using _status = showStatus();
  const importer = new Importer();
  let next = 1;
  const worker = async (): Promise<void> => {
    while (next <= ORDERS) await importer.send(next++);
  };
  await Promise.all(Array.from({ length: ORDERS_AT_ONCE }, worker));
}

void main();
