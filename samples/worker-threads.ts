// Three worker threads share one job. Each has a registry of its own, and the main thread adds up their snapshots.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { Latency, mergeSnapshots, registry, type Snapshot, Throughput } from 'sinkmeter';

const BLOCKS_OF_EACH_WORKER = [10_000, 20_000, 30_000];

class Hasher {
  @Throughput({ timeUnit: 'auto' })
  @Latency()
  hash(block: Buffer): Buffer {
    return createHash('sha256').update(block).digest();
  }
}

function work(blocks: number): void {
  // A worker's own lines would describe only its share.
  registry.configure({ logger: false });
  const hasher = new Hasher();
  const block = Buffer.alloc(4096);
  for (let index = 0; index < blocks; index++) hasher.hash(block).copy(block);
  parentPort!.postMessage(registry.snapshot());
}

async function snapshotFromWorker(blocks: number): Promise<Snapshot> {
  const [snapshot] = await once(new Worker(__filename, { workerData: blocks }), 'message');
  return snapshot as Snapshot;
}

function print(title: string, snapshot: Snapshot): void {
  const { throughput, latency } = snapshot.stages.find(({ name }) => name === 'Hasher.hash')!;
  const { processed, elapsedMs, ratePerSecond } = throughput!;
  const micros = (ms: number | undefined): string => `${(ms! * 1000).toFixed(1)} µs`;
  console.log(
    `${title}: ${processed} blocks in ${elapsedMs.toFixed(1)} ms, ${ratePerSecond.toFixed(0)} a second, ` +
      `p50 ${micros(latency!.p50Ms)}, p99 ${micros(latency!.p99Ms)}, max ${micros(latency!.maxMs)}`,
  );
}

async function main(): Promise<void> {
  const snapshots = await Promise.all(BLOCKS_OF_EACH_WORKER.map(snapshotFromWorker));
  snapshots.forEach((snapshot, index) => print(`worker ${index + 1}`, snapshot));
  print('together', mergeSnapshots(snapshots));
}

if (isMainThread) void main();
else work(workerData as number);
