import { readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { runSample } from '../support/child';

const STAGES = ['Importer.send', 'Parser.parse', 'HubService.lookUp', 'GzipWriter.add', 'GzipWriter.write'];

let run: Awaited<ReturnType<typeof runSample>>;
const pathAfter = (label: string) => new RegExp(`^${label}: (.+)$`, 'm').exec(run.stdout)![1];
const linesOf = (stage: string) => run.stderr.split('\n').flatMap((line) => line.split(`[${stage}] `).slice(1));

beforeAll(async () => void (run = await runSample('zipcodes/main')));
afterAll(() => rmSync(dirname(pathAfter('Output')), { recursive: true }));

test.each(STAGES)('%s reports each 10,000 rows, then all 42,049, then its latency', (stage) => {
  const lines = linesOf(stage);
  const counts = lines.slice(0, -1).map((line) => /^\w+ ([\d,]+) rows in /.exec(line)?.[1]);
  // The last batch has 49 rows, and may overtake others. A slow machine adds lines between those of the batches.
  expect(counts.join(' ')).toMatch(/10,000 .*20,000 .*30,000 .*40,0(00|49) .*42,049$/);
  const calls = { 'Parser.parse': '42,049', 'GzipWriter.add': '42,049', 'GzipWriter.write': '43' }[stage] ?? '169';
  expect(lines.at(-1)).toMatch(new RegExp(`^Latency of ${calls} calls: mean .+, p50 .+, p99 .+, max `));
});

test('no row is left unwritten, and nothing else is warned of', () => {
  expect(linesOf('GzipWriter.add').at(-2)).toMatch(/\(100% done\)$/);
  expect(run.stderr).not.toContain('WARN');
});

test.each(['parse', 'enrich', 'write'])('OpenTelemetry has the total of %s', (label) => {
  expect(run.stdout).toContain(`items.processed{items.type="${label}"} 42,049`);
});

test('the gzipped NDJSON holds every row', () => {
  const lines = gunzipSync(readFileSync(pathAfter('Output')))
    .toString()
    .trimEnd()
    .split('\n');
  expect(new Set(lines.map((line) => JSON.parse(line).zip)).size).toBe(42_049);
  expect(lines).toHaveLength(42_049);
  expect(JSON.parse(lines.find((line) => line.includes('"00501"'))!)).toMatchObject({
    city: 'Holtsville',
    nearestHub: 'New York',
  });
});

test("it ends with the table and the page's path, in its temporary folder", () => {
  expect(run.code).toBe(0);
  expect(run.stdout).toMatch(
    /\nImporter\.send +169 .+\n├ Parser\.parse +42,049 +1 .+\n├ HubService\.lookUp +169 +[\d.]+\/32 .+\n└ GzipWriter\.add +169 .+\n +└ GzipWriter\.write +42 [^]+\nProfile page: .+\n$/,
  );
  expect(dirname(pathAfter('Profile page'))).toBe(dirname(pathAfter('Output')));
  const page = readFileSync(pathAfter('Profile page'), 'utf8');
  for (const stage of STAGES) expect(page).toContain(`<b>${stage}</b>`);
});
