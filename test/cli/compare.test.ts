import { readFileSync } from 'node:fs';
import type { Profile } from 'sinkmeter/profile';
import { alternateRuns } from '../../src/cli/compare/alternate-runs';
import { compareRuns } from '../../src/cli/compare/compare-runs';
import { comparisonMarkdown, comparisonText } from '../../src/cli/compare/render-comparison';
import { figuresOf } from '../../src/cli/compare/run-figures';
import { unwrapped, useCommand, WITH_STAGES } from './command-rig';
import { profileOf, stageOf } from './made-up-profile';

/** Seven runs. `noise` goes from 0.97 to 1.03. */
const runs = (make: (noise: number) => Profile) => [1, 0.97, 1.02, 0.99, 1.03, 0.98, 1.01].map(make);
const pipeline = (saveMs: number, items = 100) =>
  runs((noise) => profileOf([stageOf('parse', items, 2 * noise), stageOf('save', items, saveMs * noise)]));
const compare = (before: Profile[], after: Profile[], threshold = 0.05) =>
  compareRuns(before.map(figuresOf), after.map(figuresOf), threshold);
const textOf = (...args: Parameters<typeof compare>) => unwrapped(comparisonText(compare(...args)));

test('a slower stage is shown with the run, and named as the cause', () => {
  expect(comparisonText(compare(pipeline(1), pipeline(1.3)))).toBe(`Medians of 7 runs before and 7 runs after

time for each item  before   after  change  result
whole run             3 ms  3.3 ms    +10%  slower
parse                 2 ms    2 ms      0%    same
save                  1 ms  1.3 ms    +30%  slower

The run's items are those of parse.

Slower: the run takes 10% more time for each item. save explains it: it takes
30% more time for each item.`);
});

test('a change within the threshold is no slowdown, however sure it is', () => {
  expect(compare(pipeline(1), pipeline(1.3), 0.35).cause).toBeUndefined();
});

test('a faster run is no slowdown', () => {
  expect(textOf(pipeline(2), pipeline(1))).toMatch(/No slowdown of more than 5%.* The run takes 25% less time/);
});

test('a larger input is no slowdown', () => {
  expect(compare(pipeline(1), pipeline(1, 200))).toMatchObject({ run: { result: 'small' }, cause: undefined });
});

test('runs that overlap widely are unsure, whatever the number of calls in each', () => {
  const noisy = (shift: number) => [1, 2, 3, 4, 5, 6, 7].map((ms) => profileOf([stageOf('save', 1e6, ms + shift)]));
  expect(compare(noisy(0), noisy(1))).toMatchObject({ stages: [{ result: 'unsure' }], cause: undefined });
});

test('more stages take more runs', () => {
  const side = (stages: number, ms: number) =>
    runs((noise) => profileOf(Array.from({ length: stages }, (_, index) => stageOf(`s${index}`, 10, ms * noise))));
  expect(compare(side(2, 1).slice(2), side(2, 2).slice(2))).toMatchObject({ cause: { kind: 'slower' } });
  expect(compare(side(9, 1).slice(2), side(9, 2).slice(2))).toMatchObject({ cause: undefined, runsNeeded: 6 });
});

test('new stages and those that are gone are listed, and a new one can be the cause', () => {
  const after = runs((noise) => profileOf([stageOf('parse', 100, 2 * noise), stageOf('upload', 100, 3 * noise)]));
  expect(textOf(pipeline(1), after)).toMatch(
    /New stages: upload\. Stages that are gone: save\. .*The new stage upload explains it/,
  );
});

test('a stage that is called more often explains a slowdown', () => {
  const side = (queries: number) =>
    runs((noise) =>
      profileOf([stageOf('handle', 100, noise), stageOf('query', queries, noise)], 0, {
        edges: [{ from: 'handle', to: 'query', calls: queries }],
      }),
    );
  expect(textOf(side(100), side(1000))).toContain('query explains it: it handles 10 times as many items');
});

test('time that no stage has is called so', () => {
  const side = (outsideMs: number) => runs((noise) => profileOf([stageOf('save', 100, noise)], outsideMs));
  expect(compare(side(0), side(50)).cause).toEqual({ kind: 'outside' });
});

test('a caller is not slower for the time of the stage that it calls', () => {
  const side = (ms: number) =>
    runs((noise) =>
      profileOf([stageOf('handle', 10, 1 + ms * noise, { selfMs: 10 }), stageOf('save', 10, ms * noise)]),
    );
  expect(compare(side(2), side(4)).stages.map(({ result }) => result)).toEqual(['small', 'slower']);
});

test('of two slower stages, the one whose critical time grew is the cause', () => {
  const side = (factor: number) =>
    runs((noise) =>
      profileOf([
        stageOf('fetch', 100, 20 * factor * noise, { criticalMs: 1 }),
        stageOf('write', 100, 2 * factor * noise, { criticalMs: 2000 * factor }),
      ]),
    );
  expect(compare(side(1), side(2)).cause).toMatchObject({ stage: { name: 'write' } });
});

test('the stages of workers are compared too', () => {
  const side = (saveMs: number) =>
    pipeline(saveMs).map((profile) =>
      profileOf([], 500, { others: [{ kind: 'worker', name: 'w', count: 2, profile }] }),
    );
  expect(textOf(side(1), side(2))).toContain('Slower: save takes 100% more time for each item.');
});

test('a name is the same stage however its accents are encoded', () => {
  const side = (name: string) => runs((noise) => profileOf([stageOf(name, 10, noise)]));
  expect(compare(side('pru\u0308fen'), side('prüfen'))).toMatchObject({
    stages: [{ name: 'prüfen' }],
    added: [],
    gone: [],
  });
});

test('in Markdown, a name stays text', () => {
  const side = runs((noise) => profileOf([stageOf('@all | `<b>`\n# x', 10, noise)]));
  const markdown = comparisonMarkdown(compare(side, side));
  expect(markdown).toContain('| `` @all \\| `<b>`\\n# x `` | 1 ms | 1 ms | 0% | same |');
  expect(markdown).toContain("The run's items are those of `` @all | `<b>`\\n# x ``.");
});

test.each([
  ['a clear slowdown', 20, undefined, 10, 'slower'],
  ['a difference far within the noise', 1, undefined, 10, 'unsure'],
  ['a close call', 3.5, undefined, 20, 'slower'],
  ['a close call with a count given', 3.5, 10, 10, 'unsure'],
  ['a close call for the better', -3.5, undefined, 10, 'unsure'],
])('how often the sides run for %s', async (_case, addedMs, count, expected, result) => {
  const comparison = await alternateRuns(
    async (side, round) =>
      figuresOf(profileOf([stageOf('save', 1, 10 + (round % 10) + (side === 'after' ? addedMs : 0))])),
    count,
    0.05,
  );
  expect(comparison).toMatchObject({ runs: { before: expected, after: expected }, stages: [{ result }] });
});

describe('the command', () => {
  const { sinkmeter, write, path } = useCommand();

  test('exits with 1 for a slowdown between two folders, and with 0 the other way round', async () => {
    pipeline(1).forEach((profile, index) => write(`old/${index}.json`, profile));
    pipeline(2).forEach((profile, index) => write(`new/${index}/sinkmeter-profile.json`, profile));
    expect(await sinkmeter(['compare', 'old', 'new', '--markdown'])).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^Slower: .* `save` explains it/),
    });
    expect((await sinkmeter(['compare', 'new', 'old'])).code).toBe(0);
    expect((await sinkmeter(['compare', 'old', 'new', '--threshold', '150%'])).code).toBe(0);
  });

  test('shows the figures of one run on each side, says that they are too few, and exits with 0', async () => {
    const { code, stdout } = await sinkmeter(['compare', write('a', pipeline(1)[0]), write('b', pipeline(9)[0])]);
    expect([code, unwrapped(stdout)]).toEqual([0, expect.stringMatching(/save 1 ms 9 ms \+800% .*Too few runs.* 5 /)]);
  });

  test('--run runs the two commands in turn, and keeps their output out of its own', async () => {
    write(
      'app.cjs',
      `${WITH_STAGES} stage('save')(); fs = require('fs'); fs.appendFileSync('order', process.argv[2]);
      console.log('mine'); console.error('mine');`,
    );
    const { code, stdout, stderr } = await sinkmeter([
      'compare',
      '--run',
      'node app.cjs a',
      'node app.cjs b',
      '--runs=2',
    ]);
    expect([code, stderr, readFileSync(path('order'), 'utf8')]).toEqual([0, '', 'abab']);
    expect(stdout).toMatch(/^Medians of 2 runs before and 2 runs after\n[^]*\nsave /);
  });

  test('--run stops with 2 at a command that fails, and shows its error', async () => {
    const { code, stderr } = await sinkmeter(['compare', '--run', 'echo broken >&2; exit 1', 'true']);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^broken\n.*ended with exit code 1 in run 1/)]);
  });
});
