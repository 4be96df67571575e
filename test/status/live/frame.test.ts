import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import type { StageSnapshot } from 'sinkmeter';
import { widthOf } from '../../../src/profile/text/columns';
import { type FrameInput, frameOf } from '../../../src/status/live/frame';
import { RateHistory } from '../../../src/status/live/rate-history';
import type { StatusReading } from '../../../src/status/read-status';
import { busyStage, idleStage, snapshotOf } from '../stages';

const HALF_WAY = { done: 500, total: 1001, leftMs: 37_600, itemsName: 'rows' };

function frame(stages: StageSnapshot[], progress: StatusReading['progress'], input: Partial<FrameInput> = {}) {
  const reading = { snapshot: snapshotOf(...stages), progress };
  return frameOf({ reading, history: new RateHistory(), footer: '', width: 80, height: 12, colour: false, ...input });
}

/** The history of one stage whose total had these values at these seconds. */
function historyOf(name: string, totals: Record<number, number>) {
  const history = new RateHistory();
  for (const [second, calls] of Object.entries(totals)) {
    history.sample(snapshotOf(busyStage(name, { calls })), Number(second) * 1000);
  }
  return history;
}

test('stages keep their order, with a sparkline, a progress bar and the footer', () => {
  const history = historyOf('Reader.read', { 0: 0, 1: 80, 2: 120, 3: 120, 4: 121 });
  const stages = [busyStage('Reader.read', { calls: 500, ms: 1 }), busyStage('Writer.write', { failed: 25 })];
  expect(frame(stages, [['Reader.read', HALF_WAY]], { history, footer: 'So far, so good.' })).toEqual([
    '── 2 stages. Rates, percentiles and failures of the last minute. ───────────────',
    'stage         rate/s     p50     p99  failed  in flight   total        last 15 s',
    'Reader.read       1k    1 ms    1 ms       0          0     500             █▅ ▁',
    '  ███████████░░░░░░░░░░░░░  49%  500 of 1,001 rows, 38 s left',
    'Writer.write      80   10 ms   10 ms      25          0     125                 ',
    'So far, so good.',
  ]);
});

test('seconds in which no sample could be taken share their items evenly', () => {
  expect(historyOf('a', { 0: 0, 1: 70, 4: 160 }).sparkline('a', 5)).toBe(' █▄▄▄');
});

test('a total that starts again after a reset gives no negative bar', () => {
  expect(historyOf('a', { 0: 0, 1: 70, 2: 10 }).sparkline('a', 2)).toBe('█▂');
});

test('of too many stages it keeps those with progress or failures, then the busiest, and counts the rest', () => {
  const stages = [
    idleStage('idle'),
    busyStage('failing', { calls: 1, ms: 1, failed: 1 }),
    busyStage('loading', { calls: 1, ms: 1 }),
    ...Array.from({ length: 297 }, (_, at) => busyStage(`step${at}`, { calls: 1, ms: 10 + at })),
  ];
  const lines = frame(stages, [['loading', HALF_WAY]], { height: 8 });
  expect(lines.slice(2, -1).map((line) => line.split(' ')[0])).toEqual([
    'failing',
    'loading',
    '',
    'step295',
    'step296',
  ]);
  expect(lines.at(-1)).toBe('and 296 more');
});

test('many stages with a failure each leave half of the rows to the busiest', () => {
  const stages = Array.from({ length: 20 }, (_, at) =>
    at < 10 ? busyStage(`failing${at}`, { ms: 1 + at, failed: 1 }) : busyStage(`busy${at}`, { ms: 100 + at }),
  );
  const names = frame(stages, [], { height: 7 }).map((line) => line.split(' ')[0]);
  expect(names.slice(2, -1)).toEqual(['failing8', 'failing9', 'busy18', 'busy19']);
});

test('a narrow terminal loses columns and the middle of a name, and keeps the time left', () => {
  const name = 'CustomerOrderReconciliation.handleBatch';
  expect(frame([busyStage(name)], [[name, HALF_WAY]], { width: 40 }).slice(1)).toEqual([
    'stage             rate/s     p99  failed',
    'Custome…dleBatch     100   10 ms       0',
    '  █████░░░░░░░  49%  38 s left',
  ]);
});

test('any names fit any terminal, and bring no control character with them', () => {
  const stage = busyStage('any');
  const texts = fc.string({
    unit: fc.constantFrom('a', '.', ' ', '注', '🚀', '\u0301', '\n', '\u001b'),
    maxLength: 60,
  });
  const sizes = fc.record({ width: fc.integer({ min: 20, max: 160 }), height: fc.integer({ min: 4, max: 30 }) });
  const property = fc.property(fc.uniqueArray(texts), texts, sizes, (names, text, { width, height }) => {
    const progress = names.slice(0, 2).map((name) => [name, { ...HALF_WAY, itemsName: text }] as const);
    const stages = names.map((name) => ({ ...stage, name }));
    const lines = frame(stages, progress, { width, height, footer: text });
    expect(lines.length).toBeLessThanOrEqual(height);
    expect(lines.filter((line) => widthOf(line) > width || /\p{Cc}/u.test(line))).toEqual([]);
    const coloured = frame(stages, progress, { width, height, footer: text, colour: true });
    expect(coloured.map((line) => stripVTControlCharacters(line).trimEnd())).toEqual(
      lines.map((line) => line.trimEnd()),
    );
  });
  fc.assert(property, { seed: 12, numRuns: 150 });
});
