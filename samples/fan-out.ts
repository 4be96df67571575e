// Monitors on a graph that fans out and merges again, stopped by an AbortSignal.
//
//             ┌─ price (2 ms) ─┐
//   orders ───┤                ├─── merged
//             └─ audit (8 ms) ─┘
//
// Each order goes down both branches, so the slower one sets the pace of all.
import { addAbortSignal, Readable, Transform, Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/streams';

interface Order {
  id: number;
}

const WANTED_RESULTS = 200;

function* endlessOrders(): Generator<Order> {
  for (let id = 1; ; id++) yield { id };
}

function branch(name: string, workMs: number) {
  const work = new Transform({
    objectMode: true,
    transform(order: Order, _encoding, done) {
      void sleep(workMs).then(() => done(null, { ...order, [name]: 'done' }));
    },
  });
  return latencyMonitor(work, { name });
}

async function main(): Promise<void> {
  const stop = new AbortController();
  const { signal } = stop;

  const orders = throughputMonitor({ name: 'orders', itemsName: 'orders', timeUnit: 'auto' });
  const branches = [branch('price', 2), branch('audit', 8)];
  const merged = throughputMonitor({ name: 'merged', itemsName: 'results', timeUnit: 'auto' });

  let stored = 0;
  const store = new Writable({
    objectMode: true,
    write(_result, _encoding, done) {
      if (++stored === WANTED_RESULTS) stop.abort();
      done();
    },
  });

  // A stream that is piped to several others gives each element to all of them.
  for (const timed of branches) orders.pipe(addAbortSignal(signal, timed)).pipe(merged, { end: false });

  const parts = [
    pipeline(Readable.from(endlessOrders()), orders, { signal }),
    // The merged stream ends when all the branches have.
    Promise.all(branches.map((timed) => finished(timed))).then(() => merged.end()),
    pipeline(merged, store, { signal }),
  ];

  try {
    await Promise.all(parts);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    // A failure in one part stops the others too.
    stop.abort();
    await Promise.allSettled(parts);
  }
  console.log(`Stopped after ${stored} results`);
  console.log(`States: ${[orders, ...branches, merged].map((monitor) => monitor.state).join(', ')}`);
}

void main();
