import { CaptureBudget } from '../../../src/profile/hotspots/capture-budget';
import { sliceLengthMs } from '../../../src/profile/hotspots/slice-length';
import { StageLog } from '../../../src/profile/hotspots/stage-log';
import { TurnLog } from '../../../src/profile/hotspots/turn-log';
import { cpuProfile, program, turn } from './samples';

const PARSE_REPLY =
  'onStreamRead node:internal/stream_base_commons:1 > emit node:events:1 > parse node_modules/pg/a.js:1';

test("a sleep goes to the line whose wait ended it, and so does the driver's work on the reply", () => {
  const { site, lines } = program({});
  const turns = [turn(0), turn(10.5, { site: site(3, 'pg') }), turn(17.5, { site: site(4, 'node:fs') })];
  const cpu = cpuProfile([10, '(idle)'], [2, PARSE_REPLY], [5, '(idle)']);
  expect(lines(cpu, { turns })).toEqual(['main.js:3 main 2+10 pg', 'main.js:4 main 0+5 node:fs']);
});

test('a package that goes on after its own await works for the line that called it', () => {
  const { site, lines } = program({});
  const libraryCalls = [{ at: 0, site: site(8, 'prettier'), stage: undefined }];
  const cpu = cpuProfile([9, 'print node_modules/prettier/a.js:1']);
  expect(lines(cpu, { turns: [turn(0, { site: site(7) })], libraryCalls })).toEqual(['main.js:8 main 9+0 prettier']);
});

test('a client that goes on after its own await works for the wait that ends next', () => {
  const { site, lines } = program({});
  const [first, second] = [site(1, 'knex'), site(2, 'knex')];
  first.waits.awaits = first.waits.turns = 5;
  const cpu = cpuProfile([4, 'run node_modules/knex/a.js:1'], [2, '(idle)']);
  const turns = [turn(0, { site: first }), turn(6.5, { site: second })];
  expect(lines(cpu, { turns, libraryCalls: [{ at: 0, site: first, stage: undefined }] })).toEqual([
    'main.js:2 main 4+2 knex',
  ]);
});

test('calls of a package that the source does not place go to the lines that wait for it, by their waits', () => {
  const source = ['async function main() {', 'const db = new Redis();', 'await db.get(a);', 'await db.info();', '}'];
  const { site, lines } = program({ 'main.js': [...source, "const Redis = require('ioredis');"] });
  const [get, info] = [site(3, 'ioredis'), site(4, 'ioredis')];
  const turns = [turn(0), ...[get, get, get, info].map((where, at) => turn(at + 1.5, { site: where }))];
  const cpu = cpuProfile([4, '(idle)'], [8, 'main main.js:1 >  node_modules/ioredis/a.js:5', 6]);
  expect(lines(cpu, { turns })).toEqual(['main.js:3 main 6+3 ioredis', 'main.js:4 main 2+1 ioredis']);
});

test('a wait that takes several turns is counted once', () => {
  const { site, find } = program({});
  const read = site(1);
  Object.assign(read.waits, { turns: 8, awaits: 2 });
  const turns = Array.from({ length: 12 }, (_, at) => turn(at + 1.5, { site: read }));
  expect(find(cpuProfile([12, '(idle)']), { turns: [turn(0), ...turns] }).hotspots).toMatchObject([{ waits: 3 }]);
});

test('turns that were not sampled are shared out by weight, and leave a long wait as it is', () => {
  const { site, find } = program({});
  const [quick, slow, long] = [site(1), site(2), site(3)];
  const ending = (at: number, where: typeof quick, weight: number) => turn(at, { site: where, weight });
  const unsampled = turn(5.5, { weight: 0, lastAt: 84.5, count: 40 });
  const turns = [turn(0), ending(1.5, quick, 9), ending(4.5, slow, 9), unsampled, ending(134.5, long, 1)];
  expect(find(cpuProfile([134, '(idle)']), { turns }).hotspots).toMatchObject([
    { line: 2, waitingMs: 63, waits: 21, oneAtATime: true },
    { line: 3, waitingMs: 50, waits: 1 },
    { line: 1, waitingMs: 21, waits: 21 },
  ]);
});

test('an unsampled turn is estimated from sampled ones of its own size', () => {
  const { site, lines } = program({});
  const turns = [
    turn(0),
    turn(1.5, { site: site(1), weight: 50 }),
    turn(9.5, { site: site(2), weight: 2, size: 4 }),
    turn(19.5, { weight: 0, size: 4 }),
    turn(21.5, { weight: 0 }),
  ];
  expect(lines(cpuProfile([21, '(idle)']), { turns })).toEqual(['main.js:2 main 0+18', 'main.js:1 main 0+3']);
});

test('with no sampled turn to go by, a sleep belongs to no line', () => {
  const { site, find } = program({});
  const turns = [turn(0), turn(5.5, { site: site(1) }), turn(25.5, { weight: 0 })];
  expect(find(cpuProfile([25, '(idle)']), { turns }).sampling).toMatchObject({ totalMs: 25, noLineWaitingMs: 20 });
});

test('with no promise, a reply goes to the callback that gets it, and not to the line that connected', () => {
  const { site, lines } = program({});
  const unclaimed = { site: site(1, 'pg'), channel: { listener: undefined }, isUnclaimed: true };
  const cpu = cpuProfile([4, '(idle)'], [1, `${PARSE_REPLY} > onRows main.js:9`, 9], [4, '(idle)']);
  const turns = [turn(0), turn(4.5, unclaimed), turn(9.5, unclaimed)];
  expect(lines(cpu, { turns })).toEqual(['main.js:9 onRows 1+8 pg']);
});

test('the log keeps a run of unsampled turns as one, and gives up all but the newest turns', () => {
  const log = new TurnLog(0);
  for (let at = 1; at <= 100_000; at++) log.begin(at / 10, at);
  expect(log.turns.map(({ count }) => count)).toEqual([100_000, 1]);
  for (let at = 0; at < 5000; at++) log.begin(at, at).weight = 1;
  log.takeSettled();
  expect(log.turns).toHaveLength(2000);
});

test('captures take 1% of a run and what was saved up, and their weights add up to all stretches', () => {
  const budget = new CaptureBudget(0, 1);
  let [spentMs, weights] = [0, 0];
  for (let now = 0; now < 100_000; now++) {
    const weight = budget.draw(now);
    if (weight === 0) continue;
    budget.spend(0.25);
    spentMs += 0.25;
    weights += weight;
  }
  expect(spentMs / 100).toBeCloseTo(10.1, 1);
  expect(weights / 100_000).toBeCloseTo(1, 1);
});

test('of a flood of short stages only some are kept, and every long one', () => {
  const log = new StageLog(0);
  for (let change = 1; change <= 64_000; change++) log.change(change % 2 ? 'quick' : undefined, change / 64);
  log.change('slow', 1005);
  const stretches = log.take(1050);
  expect(stretches.length).toBeLessThan(2100);
  expect(stretches.at(-1)).toEqual({ from: 1005, to: 1050, stage: 'slow' });
});

test.each([
  [10, 0, 1000],
  [100, 0, 4000],
  [100, 6000, 6000],
  [100, 60_000, 10_000],
  [5000, 1e9, 120_000],
])('after a restart of %i ms, in a run of %i ms, a slice lasts %i ms', (restartMs, ageMs, lengthMs) => {
  expect(sliceLengthMs(restartMs, ageMs)).toBe(lengthMs);
});
