import { type Hotspot, type Profile, renderHtml, renderText, startProfile } from 'sinkmeter/profile';
import { addHotspots } from '../../../src/profile/hotspots/add-hotspots';
import { unwrapped } from '../../cli/command-rig';
import { hotspotProfile, poolProfile } from './examples';

const { hotspots, sampling } = hotspotProfile() as Required<Profile>;
const withFirst = (changes: Partial<Hotspot>): Profile => ({
  ...hotspotProfile(),
  hotspots: [{ ...hotspots[0], ...changes }],
});

test('with no stage the hotspots are the report', () => {
  expect(renderText(hotspotProfile()).split('\n').slice(3)).toEqual([
    'line                        computing  waiting',
    'import.ts:41  loadCustomer         3%      78%',
    '  pg, 390 waits of 2 ms, one at a time',
    'import.ts:17  isNew               12%       0%',
    '(no line of the program)           7%       0%',
    '',
    'import.ts:41 waits 390 times in turn: the N+1 pattern. Ask for many at once, or',
    'overlap the calls. To follow its rate and latency, give loadCustomer',
    '@Throughput() and @Latency(), or wrap it in instrument().',
  ]);
  expect(renderHtml(hotspotProfile())).toContain('<h1 class="">import.ts:41</h1>');
});

test.each<[Partial<Hotspot>, string]>([
  [{ oneAtATime: false }, 'import.ts:41 waits on pg for 81% of the time. Make what it waits for faster'],
  [{ library: 'node:timers' }, 'import.ts:41 sleeps for 81% of the time.'],
  [{ computingMs: 800, waitingMs: 0, library: undefined }, 'import.ts:41 computes for 80% of the time.'],
  [{ computingMs: 800, waitingMs: 0, library: 'node:fs' }, 'in node:fs for 80% of the time. Make fewer calls, or use'],
  [
    { computingMs: 500, waitingMs: 300, oneAtATime: false, library: 'node:fs' },
    'for 50% of the time. Call it less often',
  ],
  [{ lastLine: 45 }, 'import.ts:41 (or a line up to 45) waits'],
  [{ waitingMs: 50 }, 'No line stands out: the first, import.ts:41, takes 8% of the time.'],
])('the advice for %j', (changes, advice) => {
  expect(unwrapped(renderText(withFirst(changes)))).toContain(advice);
});

test('too few samples name no line', () => {
  const profile = { ...hotspotProfile(), sampling: { ...sampling, samples: 40 } };
  expect(unwrapped(renderText(profile))).toContain('40 samples are too few to tell which line takes the most time.');
  expect(renderText(profile) + renderHtml(profile)).not.toMatch(/N\+1|the line to fix/);
});

test.each([
  ['stage', false],
  ['outside', true],
] as const)('with a verdict of the kind %s, that the hotspots lead is %s', (kind, lead) => {
  const profile = { ...poolProfile(), verdict: { kind, text: 'The verdict.' }, hotspots, sampling };
  const [text, page] = [renderText(profile), renderHtml(profile)];
  expect(text.indexOf('import.ts:17') < text.indexOf('critical share')).toBe(lead);
  expect(page.indexOf('id="hotspots"') < page.indexOf('id="critical"')).toBe(lead);
});

test("a verdict that names a stage adds that stage's top line", () => {
  const profile = poolProfile();
  const topOfStage = new Map([[profile.bottleneck!, { hotspot: hotspots[1], ms: 110 }]]);
  const { verdict } = addHotspots(profile, { findings: { hotspots, sampling, topOfStage }, unreadMs: 0, notes: [] });
  expect(verdict.text).toBe(
    `${profile.verdict.text} The top line of ${profile.bottleneck} is import.ts:17, with 11% of the time.`,
  );
});

test('a profile that was read in the middle of a slice says what its hotspots leave out', () => {
  const findings = { hotspots, sampling, topOfStage: new Map() };
  expect(addHotspots(poolProfile(), { findings, unreadMs: 4000, notes: [] }).notes).toEqual([
    'The hotspots leave out the last 4 s that the other figures cover.',
  ]);
});

test('names stay text, and a long path stays whole', () => {
  const file = `${'folder/'.repeat(15)}<b>\x1b[2J.ts`;
  const profile = withFirst({ file, function: '<script>\n', library: '"><img>', stage: '\x07' });
  expect(renderText(profile).split('\n')).toContain(`${file.replace('\x1b', '\\u001b')}:41  <script>\\n`);
  for (const unsafe of ['\x1b', '\x07']) expect(renderText(profile)).not.toContain(unsafe);
  for (const unsafe of ['<b>\\', '<script', '<img', '\x1b']) expect(renderHtml(profile)).not.toContain(unsafe);
});

test('the option is checked', () => {
  expect(() => startProfile({ hotspots: 'yes' as never })).toThrow(/startProfile: hotspots must be true or false/);
});
