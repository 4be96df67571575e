// What the fixtures must give on every toolchain. The figures follow from the fixtures' manual clocks.
import assert from 'node:assert/strict';

const latency = (calls, time) =>
  `Latency of ${calls}: mean ${time}, p50 ${time}, p90 ${time}, p99 ${time}, max ${time}`;

/** Checks the output of fixtures/pipeline. The dialects differ only in the name of the private method. */
export function assertPipeline({ stdout, stderr }, dialect) {
  const seal = dialect === 'legacy' ? 'Vault.seal' : 'Vault.#seal';
  assert.equal(stderr, '');
  assert.deepEqual(JSON.parse(stdout), {
    results: {
      store: [true, false, 2, 2, 2, 'RangeError'],
      storeClosed: 1,
      method: ['save', 1],
      mailer: [true, 'to ann', 'left early'],
      mailerClosed: 1,
      vault: [1, 2],
      received: ['A', 'B'],
    },
    // The items are received, processed, failed and in flight.
    stages: {
      'Store.parse': { items: [2, 2, 0, 0], calls: null },
      'Store.save': { items: [10, 9, 1, 0], calls: 5 },
      'OrderStore.check': { items: [2, 2, 0, 0], calls: 2 },
      'OrderStore.pages': { items: [3, 3, 0, 0], calls: null },
      'Mailer.send': { items: [1, 1, 0, 0], calls: 1 },
      'Mailer.sendBatch': { items: [2, 2, 0, 0], calls: 1 },
      [seal]: { items: [2, 2, 0, 0], calls: null },
      shout: { items: [2, 2, 0, 0], calls: null },
      sink: { items: [2, 2, 0, 0], calls: null },
    },
    lines: [
      '[Store.save] Processed 4 rows in 44 milliseconds at 0.091 rows/milliseconds',
      '[Store.save] Processed 9 rows in 108 milliseconds at 0.083 rows/milliseconds (1 failed)',
      '[OrderStore.check] Processed 2 items in 5 milliseconds at 0.400 items/milliseconds',
      `[OrderStore.check] ${latency('2 calls', '2 ms')}`,
      '[OrderStore.pages] Processed 3 items in 52 milliseconds at 0.058 items/milliseconds',
      `[Store.save] ${latency('5 calls', '20 ms')}`,
      '[Mailer.send] Sent 1 mails in 8 milliseconds at 0.125 mails/milliseconds',
      `[Mailer.send] ${latency('1 call', '8 ms')}`,
      '[Mailer.sendBatch] Processed 2 items in 16 milliseconds at 0.125 items/milliseconds',
      `[Mailer.sendBatch] ${latency('1 call', '16 ms')}`,
      `[${seal}] Processed 2 items in 10 milliseconds at 0.200 items/milliseconds`,
      '[sink] Processed 2 items in 2 milliseconds at 1.000 items/milliseconds',
      '[shout] Processed 2 items in 2 milliseconds at 1.000 items/milliseconds',
      '[Store.parse] Processed 2 items in 4 milliseconds at 0.500 items/milliseconds',
      `[query] ${latency('1 call', '30 ms')}`,
    ],
    metrics: [
      'items.duration RangeError rows: sum 0.020, 1 up to 0.025',
      'items.duration mails.send: sum 0.008, 1 up to 0.01',
      'items.duration rows: sum 0.080, 4 up to 0.025',
      'items.failed RangeError rows: 1',
      'items.in_flight mails.send: 0',
      'items.in_flight rows: 0',
      'items.processed mails.send: 1',
      'items.processed rows: 9',
      `items.processing_rate mails.send: ${1 / 8}`,
      `items.processing_rate rows: ${9 / 108}`,
      'items.received mails.send: 1',
      'items.received rows: 10',
    ],
    recorded: ['items.duration queries: sum 0.030, 1 up to 0.05'],
  });
}

/** The lines that the default logger wrote, each as its level and text. */
export function defaultLoggerLines(stderr) {
  return stderr
    .split('\n')
    .slice(0, -1)
    .map((line) => line.replace(/^\d{4}-\d\d-\d\d[T ][\d:.]+Z? /, ''));
}

/** Checks the output of fixtures/default-logger, which runs on the real clock. */
export function assertDefaultLogger({ stdout, stderr }) {
  assert.equal(JSON.parse(stdout), 3);
  assert.deepEqual(
    defaultLoggerLines(stderr).map((line) => line.replace(/in [1-9][\d,.]* (.*) at [\d.]+/, 'in some $1 at some')),
    [2, 3].map((count) => `INFO [rows] Processed ${count} items in some milliseconds at some items/milliseconds`),
  );
}

/** What fixtures/loggers writes, each line with its level. */
export const LOGGED = [
  'info [rows %s %d] Processed 2 items in 20 milliseconds at 0.100 items/milliseconds',
  'warn [query] Slow call: 250 ms, over the limit of 100 ms',
  'info [rows %s %d] Processed 3 items in 30 milliseconds at 0.100 items/milliseconds',
  'info [query] Latency of 1 call: mean 250 ms, p50 250 ms, p90 250 ms, p99 250 ms, max 250 ms',
];

/** Checks the output of fixtures/nest. Each stage reports once, and that includes the calls made in shutdown hooks. */
export function assertNestApp({ stdout, stderr }) {
  assert.equal(stderr, '');
  assert.deepEqual(JSON.parse(stdout), {
    injected: true,
    responses: ['ordered tea', 'ordered cocoa', 403, '3 left'],
    lines: [
      `[Database.insert] ${latency('4 calls', '10 ms')}`,
      '[Orders.send] Processed 3 items in 50 milliseconds at 0.060 items/milliseconds',
      '[Shop.order] Processed 2 items in 40 milliseconds at 0.050 items/milliseconds',
      `[Shop.stock] ${latency('1 call', '10 ms')}`,
      '[Visit.handle] Processed 2 items in 30 milliseconds at 0.067 items/milliseconds',
      '[letters] Processed 12 letters in 50 milliseconds at 0.240 letters/milliseconds',
    ],
  });
}
