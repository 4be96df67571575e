import { renderText } from 'sinkmeter/profile';
import { emptyProfile, poolProfile, serviceProfile, withOthers } from '../report/examples';

test('the tree has each critical share in its two parts, and a shared stage under each of its callers', () => {
  expect(renderText(poolProfile()).split('\n')).toEqual([
    'Profile of 1 s, with a measured call in progress for 95% of it',
    'The thread was busy for 40% of it, and collecting garbage for 2%',
    '',
    'stage        items   rate/s     p50     p99  failed',
    'Job.run        400      400  100 ms  100 ms       0',
    'Api.fetch      400      400   20 ms   20 ms       0',
    'Db.write   44.1 MB  44.1 MB    2 ms    2 ms       0',
    'Cache.get    1,205    1.21k  100 µs  100 µs       0',
    '',
    "The critical share is a stage's part of the work and waits that decided when the",
    'run ended. At once is the mean and the peak number of calls in progress.',
    '',
    'stage                 calls  at once  █ computing  ░ waiting  critical share',
    'Job.run                 400    44/50           1%         0%    1%',
    '├ Api.fetch             400   8.9/50           2%         8%   10% ░',
    '│ └ Cache.get           400                                   see below',
    '└ Db.write              400        1          20%        50%   70% ██░░░░░',
    '  └ Cache.get           800        1           9%         0%    9% █',
    'Cache.get                 5                                   see above',
    '(outside all stages)                           3%         5%    8% ░',
    '(garbage collection)                           2%         0%    2%',
    '',
    'Db.write is the bottleneck.',
  ]);
});

test("a service's shares are of its calls, not of the wall time", () => {
  const text = renderText(serviceProfile());
  expect(text).toMatch(/how long\seach outermost call took/);
  expect(text).toMatch(/└ Db\.write +400 +1 +10% +25% +35% /);
});

test('a stage that only counts items has no share', () => {
  const profile = poolProfile();
  const counted = { calls: 0, totalMs: 0, peakCalls: 0, criticalMs: 0, criticalComputingMs: 0, name: 'counter' };
  profile.stages.push({ ...profile.stages[0], ...counted });
  expect(renderText(profile)).toMatch(/\ncounter +0 +- +- +- +-\n/);
});

test('the two parts add up to the share as it is printed', () => {
  const profile = poolProfile();
  Object.assign(profile.stages[0], { criticalMs: 108, criticalComputingMs: 54, criticalWaitingMs: 54 });
  Object.assign(profile.stages[1], { criticalMs: 612, criticalComputingMs: 6, criticalWaitingMs: 606 });
  expect(renderText(profile)).toMatch(/ 5% +6% +11% .+\n.+ 1% +60% +61% /);
});

test('names of the length that services have stay beside their figures, with shorter bars', () => {
  const lines = renderText(JSON.parse(JSON.stringify(poolProfile()).replaceAll('Db.', 'InventoryRepository.'))).split(
    '\n',
  );
  expect(lines).toContain('stage                        calls  at once  computing  waiting  critical');
  expect(lines).toContain('└ InventoryRepository.write    400        1        20%      50%   70% █░░░');
});

test('long names stay whole and within 80 columns', () => {
  const long = 'CustomerOrderReconciliation'.repeat(4);
  const text = renderText(JSON.parse(JSON.stringify(poolProfile()).replaceAll('Cache', long)));
  expect(text.split('\n').filter((line) => line.length > 80 || line !== line.trimEnd())).toEqual([]);
  expect(text.replace(/[\s│]/g, '').split(`${long}.get`)).toHaveLength(5);
});

test('each other thread or process has a section after that of the main thread', () => {
  const rule = '─'.repeat(80);
  expect(renderText(withOthers(poolProfile()))).toBe(
    [
      renderText(poolProfile()),
      `4 worker threads, added up: resize.js\n${rule}`,
      renderText(serviceProfile()),
      `Process: <b>\\nchild.js\n${rule}`,
      renderText(poolProfile()),
    ].join('\n\n'),
  );
});

test('an empty profile says what to add, unless other threads measured something', () => {
  expect(renderText(emptyProfile())).toMatch(/No stage did anything\.\n\nPut @Throughput or @Latency on a method/);
  expect(renderText(withOthers(emptyProfile()))).toMatch(/^The main thread measured nothing\.\n\n4 worker threads/);
});
