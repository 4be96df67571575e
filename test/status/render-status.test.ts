import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Snapshot } from 'sinkmeter';
import { renderStatus } from 'sinkmeter/status';
import { busyStage, idleStage, snapshotOf } from './stages';

const stored: Snapshot = JSON.parse(readFileSync(join(__dirname, '../core/snapshot-v1.json'), 'utf8'));

test('each stage has its recent figures and its total, the busiest first and idle ones last', () => {
  const snapshot = snapshotOf(
    idleStage('Config.load'),
    busyStage('Cache.get', { calls: 2000, ms: 0.5 }),
    busyStage('Database.insert', { calls: 240, ms: 20, failed: 10, inFlight: 4 }),
  );
  expect(renderStatus(snapshot).split('\n')).toEqual([
    '3 stages, 1 idle. Rates, percentiles and failures of the last minute.',
    '',
    'stage            rate/s     p50     p99  failed  in flight  total',
    'Database.insert      48   20 ms   20 ms      10          4    250',
    'Cache.get            2k  500 µs  500 µs       0          0  2,000',
    'Config.load           0       -       -       0          0    100',
  ]);
});

test('a stage whose calls all hang is not idle', () => {
  const stuck = { ...idleStage('stuck'), throughput: busyStage('stuck', { inFlight: 3 }).throughput };
  expect(renderStatus(snapshotOf(idleStage('done'), stuck))).toMatch(/^2 stages, 1 idle[^]+\nstuck .+ 3 +100\ndone /);
});

test('a stored snapshot with no recent figures shows those since the start, and says so', () => {
  expect(renderStatus(stored).split('\n')).toEqual([
    '2 stages. Rates, percentiles and failures since the start.',
    '',
    'stage  rate/s     p50     p99  failed  in flight  total',
    'query       -  500 ns     9 s       -          -      2',
    'save     16.6    2 ms  250 ms       2          0     12',
  ]);
});

test('figures since the start among recent ones are marked, and so are estimates', () => {
  const text = renderStatus(snapshotOf(stored.stages[0], { ...busyStage('hot'), estimated: true }));
  expect(text).toMatch(/\nhot ~ .+\nsave \* .+\n\n\* Since the start.+\n~ Estimated/);
});

test('items that took no time have no rate', () => {
  expect(renderStatus(snapshotOf(busyStage('instant', { ms: 0 })))).toMatch(/\ninstant +- +0 ms/);
});

test('300 stages keep their whole names within 80 columns, under a header every 25 rows', () => {
  const names = Array.from({ length: 300 }, (_, at) => `${'Reconciliation'.repeat(1 + (at % 7))}.step${at}`);
  const text = renderStatus(snapshotOf(...names.map((name, at) => busyStage(name, { calls: 5, ms: 1 + at }))));
  const lines = text.split('\n');
  expect(lines.filter((line) => line.length > 80 || line !== line.trimEnd())).toEqual([]);
  expect(lines.filter((line) => line.startsWith('stage '))).toHaveLength(12);
  expect(names.filter((name) => !text.replaceAll('\n', '').includes(name))).toEqual([]);
});

test('a name cannot start a line or colour the terminal', () => {
  expect(renderStatus(snapshotOf(busyStage('a\nb\u001b[31m')))).toContain('\na\\nb\\u001b[31m ');
});

test('with no stages it says what to add', () => {
  expect(renderStatus(snapshotOf())).toMatch(/^Nothing has been measured yet\. Put @Throughput/);
});

test('what is not a snapshot is refused by name', () => {
  expect(() => renderStatus(JSON.stringify(stored) as never)).toThrow(/^renderStatus: snapshot must be/);
  expect(() => renderStatus({ version: 2, stages: [] } as never)).toThrow(/version 2/);
});
