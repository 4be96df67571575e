import { renderHtml } from 'sinkmeter/profile';
import { emptyProfile, poolProfile, serviceProfile, wideProfile, withOthers } from '../report/examples';

const all = (page: string, pattern: RegExp) => Array.from(page.matchAll(pattern), (match) => match.slice(1).join(' '));
const words = (html: string) =>
  html
    .replace(/<[^>]+>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
const bars = (page: string) => all(page, /<div class="critical [^>]*>([^]*?waiting<\/span>)/g).map(words);

test('colour follows the critical share, although all stages have the same self time', () => {
  const colours = all(renderHtml(poolProfile()), /class="node (heat\d)[^>]*title="([^"]+)"/g);
  expect(new Set(colours)).toEqual(new Set(['heat0 Job.run', 'heat1 Api.fetch', 'heat4 Db.write', 'heat1 Cache.get']));
});

test('the bars divide the whole critical path, largest first', () => {
  expect(bars(renderHtml(poolProfile()))).toEqual([
    'Db.write bottleneck 70% 20% computing 50% waiting',
    'Api.fetch 10% 2% computing 8% waiting',
    'Cache.get 9% 9% computing 0% waiting',
    'Job.run 1% 1% computing 0% waiting',
    '(outside all stages) 8% 3% computing 5% waiting',
    '(garbage collection) 2% 2% computing 0% waiting',
  ]);
});

test.each([
  ['stage', 'Db.write bottleneck'],
  ['segment', '(outside all stages)'],
  ['outside', '(outside all stages)'],
] as const)('with a verdict of kind %s, the bar that stands out is %s', (kind, label) => {
  const profile = {
    ...poolProfile(),
    bottleneck: kind === 'stage' ? 'Db.write' : undefined,
    verdict: { kind, text: '' },
  };
  expect(all(renderHtml(profile), /class="critical hot">([^]*?)<strong/g).map(words)).toEqual([label]);
});

test('bytes read as sizes in the charts, as they do in the table', () => {
  expect(renderHtml(poolProfile())).toContain('44.1 MB, at 44.1 MB a second');
});

test('stages past the tenth share one bar', () => {
  expect(bars(renderHtml(wideProfile(30))).slice(9, 11)).toEqual([
    'step20 2% 2% computing 0% waiting',
    '(20 more stages) 21% 21% computing 0% waiting',
  ]);
});

test("the table has a shared stage under each caller with that caller's calls", () => {
  expect(all(renderHtml(poolProfile()), /<tr class[^>]*>([^]*?)<\/tr>/g).map(words)).toEqual([
    'Job.run 400 400 400 100 ms 100 ms 0 44/50 10 ms 1% 0% 1%',
    'Api.fetch 400 400 400 20 ms 20 ms 0 8.9/50 20 ms 2% 8% 10%',
    'Cache.get 400 see below',
    'Db.write bottleneck 400 44.1 MB 44.1 MB 2 ms 2 ms 0 1 200 ms 20% 50% 70%',
    'Cache.get 800 1,205 1.21k 100 µs 100 µs 0 1 90 ms 9% 0% 9%',
    'Cache.get 5 see above',
    '(outside all stages) 3% 5% 8%',
    '(garbage collection) 2% 0% 2%',
  ]);
});

test('the verdict has its gains, and candidates are marked as such', () => {
  expect(words(renderHtml(poolProfile()))).toContain('Thread busy 40% Gain if halved 35% Gain if free 60%');
  expect(bars(renderHtml(serviceProfile())).slice(0, 3)).toEqual([
    'Db.write candidate 35% 10% computing 25% waiting',
    'Api.fetch candidate 5% 1% computing 4% waiting',
    expect.stringMatching(/^Cache\.get \d/),
  ]);
});

test('each other thread or process has a section and a link to it, and no id is used twice', () => {
  const page = renderHtml(withOthers(poolProfile()));
  expect(all(page, /<a href="#([^"]+)">([^<]+)/g)).toEqual([
    'other-1 4 worker threads, added up: resize.js',
    'other-2 Process: &lt;b&gt;\\nchild.js',
  ]);
  const ids = all(page, / id="([^"]+)"/g);
  expect(ids).toEqual(expect.arrayContaining(['other-1', 'other-2', 'stages', 'stages-1', 'stages-2']));
  expect(new Set(ids).size).toBe(ids.length);
});

test('an empty profile says what to add, unless other threads measured something', () => {
  expect(renderHtml(emptyProfile())).toContain('Put @Throughput');
  const page = renderHtml(withOthers(emptyProfile()));
  expect([page.includes('Put @Throughput'), page.includes('The main thread measured nothing.')]).toEqual([false, true]);
});
