import { ThroughputTracker } from 'sinkmeter';
import { renderText } from 'sinkmeter/profile';
import { longNames, ordersProfile, treeProfile } from '../support/examples';
import { createSimulation, times } from '../support/simulation';

test('the stages are an aligned tree, and the verdict follows', async () => {
  expect(renderText(await ordersProfile()).split('\n')).toEqual([
    'Profile of 2.9 s, 100% of it in measured stages',
    '',
    'stage              items  rate/s     p50     p99  failed  self time',
    'Gateway.handle       200      69   14 ms   65 ms       0    3% ▎',
    '├ Validator.check    200      69  1.5 ms  1.5 ms       0    7% ▌',
    '│ └ Cache.get        400     138  500 µs  500 µs       0    7% ▌',
    '├ Database.insert    198    68.3  9.6 ms   61 ms       2   69% █████▌',
    '└ Mailer.send        198    68.3    2 ms    2 ms       0   14% █▏',
    '',
    'Database.insert is the bottleneck: it takes 69% of the wall time, and fixing it',
    'could save at most 2 s of 2.9 s, making the run 3.2 times as fast.',
  ]);
});

test.each([1, 3])('long names in a tree %d wide stay whole and within 80 columns', async (width) => {
  const names = longNames(30);
  const text = renderText(await treeProfile(names, width));
  expect(text.split('\n').filter((line) => line.length > 80 || line !== line.trimEnd())).toEqual([]);
  for (const name of names) expect(text.replace(/[\s│]/g, '')).toContain(name);
});

test('a stage too deep to indent says how much deeper it is', async () => {
  expect(renderText(await treeProfile(times(13, (index) => `s${index}`)))).toMatch(
    /└ s10 .+\n +└ \+1 s11 .+\n +└ \+2 s12 /,
  );
});

test('wide characters keep the columns straight', async () => {
  const [, , , first, second] = renderText(await treeProfile(['注文処理', 'abcdef'])).split('\n');
  expect(first.indexOf('40') + '注文処理'.length).toBe(second.indexOf('40'));
});

test('a name cannot start a line or colour the terminal', async () => {
  const text = renderText(await treeProfile(['a\nb\u001b[31m']));
  expect(text).toContain('a\\nb\\u001b[31m is the bottleneck');
  expect(text).not.toContain('\u001b');
});

test('stages that call each other are each listed once', async () => {
  const { stage, spend, profile } = createSimulation();
  const ping = stage('ping', (left: number): unknown => times(3, () => pong(left)));
  const pong = stage('pong', (left: number): unknown => (spend(1), left > 0 && times(3, () => ping(left - 1))));
  expect(renderText(await profile(() => ping(1)))).toMatch(/\nping .+\n└ pong .+\n\n/);
});

test('large counts are compact, and figures that a stage lacks are dashes', async () => {
  const { registry, spend, profile } = createSimulation();
  const tracker = new ThroughputTracker({ name: 'bytes', registry });
  const result = await profile(() => (tracker.itemsReceived(5e12), spend(4000), tracker.itemsProcessed(5e12)));
  expect(renderText(result)).toMatch(/\nbytes +5T +1\.25T +- +- +0 +-\n/);
});
