// Checks that monitors keep nothing for each element, and nothing once they have ended.
import assert from 'node:assert/strict';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { filter, map, of, range, tap } from 'rxjs';
import { registry } from 'sinkmeter';
import * as rxjs from 'sinkmeter/rxjs';
import * as node from 'sinkmeter/streams';
import * as web from 'sinkmeter/web';
import { bytesInUseNow, expectBytes } from '../heap.mjs';

const EARLY = 1_000_000;
const LATE = 10_000_000;
const MONITORS = 100_000;
const LIMIT_BYTES = 1_000_000;

registry.configure({ logger: false });

function judge(what, grownBytes) {
  assert.deepEqual(registry.snapshot().stages, []);
  expectBytes(`${what}, no stage left; growth`, grownBytes, LIMIT_BYTES);
}

function* numbers(count) {
  for (let n = 0; n < count; n++) yield n;
}

/** Reports are made often, and no one takes them. */
const unread = () => ({ reportBatchSize: 1000, reportTo: { send: () => new Promise(() => {}) } });

function throughNode(count, see, options = () => ({})) {
  const flow = node.latencyMonitor(new PassThrough({ objectMode: true }), options());
  const sink = new Writable({ objectMode: true, write: (n, _encoding, done) => (see(n), done()) });
  return pipeline(Readable.from(numbers(count)), node.throughputMonitor(options()), flow, sink);
}

async function throughIterables(count, see, options = () => ({})) {
  const flow = node.latencyMonitor((source) => source, options());
  for await (const n of flow(node.monitorIterable(numbers(count), options()))) see(n);
}

function throughWeb(count, see, options = () => ({})) {
  let sent = 0;
  return new ReadableStream({ pull: (each) => (sent < count ? each.enqueue(sent++) : each.close()) })
    .pipeThrough(web.latencyMonitor(web.throughputMonitor(options()), options()))
    .pipeTo(new WritableStream({ write: see }));
}

function throughRxjs(count, see, options = () => ({})) {
  range(0, count)
    .pipe(
      rxjs.throughputMonitor(options()),
      rxjs.latencyMonitor(
        map((n) => n),
        options(),
      ),
    )
    .subscribe(see);
}

function throughFilter(count, see) {
  range(0, count)
    .pipe(
      tap(see),
      rxjs.latencyMonitor(
        filter((n) => n % 2),
        { key: (n) => n },
      ),
    )
    .subscribe();
}

const ENGINES = {
  'Node streams': throughNode,
  'async iterables': throughIterables,
  'Web Streams': throughWeb,
  RxJS: throughRxjs,
};

for (const [engine, run] of Object.entries({ ...ENGINES, 'a keyed flow that drops half': throughFilter })) {
  const used = [];
  // Both readings are taken while the stream runs, since its end would free whatever had piled up.
  await run(LATE + 1, (n) => void ((n === EARLY || n === LATE) && used.push(bytesInUseNow())), unread);
  judge(`${engine}, from one to ten million elements`, used[1] - used[0]);
}

for (const [engine, run] of Object.entries(ENGINES)) {
  async function openAndClose(monitors) {
    // Each run has two monitors.
    for (let opened = 0; opened < monitors; opened += 2)
      await run(
        1,
        () => {},
        () => ({ reportIntervalMs: 1000 }),
      );
    await new Promise((resolve) => setImmediate(resolve));
    return bytesInUseNow();
  }
  const before = await openAndClose(MONITORS / 20);
  judge(`${engine}, 100,000 unnamed monitors opened and closed`, (await openAndClose(MONITORS)) - before);
}

const before = bytesInUseNow();
for (let made = 0; made < MONITORS; made++) of(1).pipe(rxjs.throughputMonitor({ reportIntervalMs: 1000 }));
judge('100,000 monitors that were never used', bytesInUseNow() - before);
