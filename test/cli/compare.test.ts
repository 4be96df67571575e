import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import fc from 'fast-check';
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

The time of the whole run is divided by the items of parse.

Slower: the run takes 10% more time for each item. The cause is save, which
takes 30% more time for each item.`);
});

test('a change within the threshold is no slowdown, however sure it is', () => {
  expect(compare(pipeline(1), pipeline(1.3), 0.35).cause).toBeUndefined();
});

test('a faster run is no slowdown', () => {
  expect(textOf(pipeline(2), pipeline(1))).toMatch(/No slowdown of more than 5%.* The run takes 25% less time/);
});

test('a larger input is no slowdown', () => {
  expect(compare(pipeline(1), pipeline(1, 200))).toMatchObject({ run: { result: 'small' }, cause: undefined });
  expect(textOf(pipeline(1), pipeline(1, 200))).toContain('the items of parse, which went from 100 to 200.');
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

test('a tenfold slowdown is worse or has too few runs, for any numbers of runs and stages and any outlier', () => {
  const size = fc.oneof(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 50, max: 120 }));
  const side = (count: number, stages: number, ms: number, firstMs = ms) =>
    Array.from({ length: count }, (_, run) =>
      profileOf(
        Array.from({ length: stages }, (_, at) => stageOf(`s${at}`, 10, (run ? ms : firstMs) + (run % 3) / 10)),
      ),
    );
  fc.assert(
    fc.property(size, size, fc.integer({ min: 1, max: 6 }), fc.boolean(), (before, after, stages, outlier) => {
      const result = compare(side(before, stages, 1, outlier && before > 2 ? 20 : 1), side(after, stages, 10));
      expect(comparisonMarkdown(result)).toMatch(result.isWorse ? /^Slower: / : /^Too few runs to tell /);
    }),
    {
      seed: 1,
      numRuns: 60,
      examples: [
        [4, 5, 3, false],
        [2, 100, 3, false],
        [5, 5, 1, true],
      ],
    },
  );
});

test('the whole run is the whole command, if every profile has its time', () => {
  const timed = (commandMs: number) => pipeline(1).map((each) => ({ ...each, commandMs: commandMs + each.wallMs }));
  expect(compare(timed(100), timed(500))).toMatchObject({ run: { beforeMs: 4, afterMs: 8, result: 'slower' } });
  expect(compare(pipeline(1), timed(500)).run.result).toBe('small');
});

describe('failures', () => {
  /** Of 100 calls of save, those that fail take no time. */
  const side = (failed: (noise: number) => number) =>
    runs((noise) => profileOf([stageOf('save', 100 - failed(noise), noise, { failed: failed(noise) })], 10));

  test('a stage whose calls now fail has a row for that, and is not faster', () => {
    const result = compare(
      side(() => 0),
      side(() => 90),
    );
    expect(result.isWorse).toBe(true);
    expect(comparisonText(result)).toBe(`Medians of 7 runs before and 7 runs after

time for each item  before   after  change   result
whole run           1.1 ms  200 µs    -82%  failing
save                  1 ms  100 µs    -90%  failing

failed items  before  after  result
save              0%    90%    more

The time of the whole run is divided by the items of save.

More failures: 90% of the items of save fail, against 0% before.`);
    expect(comparisonMarkdown(result)).toContain('| :-- | --: | --: | :-- |\n| `save` | 0% | 90% | more |');
  });

  test('failures that were there before are no worse, and fewer are better', () => {
    const usual = side((noise) => Math.round(20 * noise));
    expect(compare(usual, usual)).toMatchObject({ isWorse: false, failures: [{ result: 'small' }] });
    expect(
      compare(
        usual,
        side(() => 17),
      ).failures,
    ).toMatchObject([{ result: 'fewer' }]);
  });

  test('failures in one run are too few to tell', () => {
    const result = compare(
      side(() => 0),
      side((noise) => (noise === 1 ? 70 : 0)),
    );
    expect(result).toMatchObject({ isWorse: false, failures: [{ before: 0, result: 'unsure' }] });
    expect(comparisonText(result)).toContain('Too few runs to tell whether save fails more often.');
  });

  test('a new stage that fails is worse', () => {
    const after = side(() => 0).map((each) => ({
      ...each,
      stages: [...each.stages, stageOf('log', 0, 0, { failed: 5 })],
    }));
    expect(
      compare(
        side(() => 0),
        after,
      ),
    ).toMatchObject({ isWorse: true, failures: [{ name: 'log', after: 1 }] });
  });
});

test('new stages and those that are gone are listed, and a new one can be the cause', () => {
  const after = runs((noise) => profileOf([stageOf('parse', 100, 2 * noise), stageOf('upload', 100, 3 * noise)]));
  expect(textOf(pipeline(1), after)).toMatch(
    /New stages: upload\. Stages that are gone: save\. .*The cause is the new stage upload/,
  );
});

test('a stage that is called more often explains a slowdown', () => {
  const side = (queries: number) =>
    runs((noise) =>
      profileOf([stageOf('handle', 100, noise), stageOf('query', queries, noise)], 0, {
        edges: [{ from: 'handle', to: 'query', calls: queries }],
      }),
    );
  expect(textOf(side(100), side(1000))).toContain('The cause is query, which handles 10 times as many items');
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
  expect(markdown).toContain('is divided by the items of `` @all | `<b>`\\n# x ``.');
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
  const { sinkmeter, start, write, path } = useCommand();

  test('exits with 1 for a slowdown between two folders, and with 0 the other way round', async () => {
    pipeline(1).forEach((profile, index) => write(`old/${index}.json`, profile));
    pipeline(2).forEach((profile, index) => write(`new/${index}/sinkmeter-profile.json`, profile));
    expect(await sinkmeter(['compare', 'old', 'new', '--markdown'])).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^Slower: .* The cause is `save`/),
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

  test('exits with 1 for more failures', async () => {
    for (const [side, failed] of [
      ['old', 0],
      ['new', 100],
    ] as const) {
      runs((noise) => profileOf([stageOf('save', 100 - failed, noise, { failed })], 1)).forEach((profile, index) =>
        write(`${side}/${index}.json`, profile),
      );
    }
    expect(await sinkmeter(['compare', 'old', 'new'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('More failures'),
    });
  });

  describe('--run and signals', () => {
    /** The program holds a connection to the test, which closes when its process is gone. */
    async function startComparing(source: string) {
      const server = createServer().listen(path('socket'));
      write('app.cjs', `${source}; require('net').connect('socket'); setTimeout(process.exit, 55_000);`);
      const line = 'node app.cjs && echo done';
      const command = start(['compare', '--run', line, line]);
      const [socket] = (await once(server, 'connection')) as [Socket];
      server.close();
      return { command, programGone: once(socket.resume(), 'close') };
    }

    test.each([
      ['SIGTERM', 'the command alone', 1],
      ['SIGINT', 'the group', -1],
    ] as const)(
      '%s to %s reaches the program under the shell once, and ends the comparison',
      async (signal, _to, sign) => {
        const { command, programGone } = await startComparing(`process.on('${signal}', () => {
        require('fs').appendFileSync('heard', 'x'); setTimeout(process.exit, 200); })`);
        process.kill(sign * command.pid, signal);
        expect(await command.ended).toEqual({ code: signal, stdout: '', stderr: '' });
        await programGone;
        expect([readFileSync(path('heard'), 'utf8'), readdirSync(path('tmp'))]).toEqual(['x', []]);
      },
    );

    test.each(['SIGTERM', 'SIGKILL'] as const)('after %s, a program that will not stop is killed', async (signal) => {
      const { command, programGone } = await startComparing(`process.on('SIGTERM', () => {});
        process.on('exit', () => require('fs').writeFileSync('exited', ''))`);
      process.kill(command.pid, signal);
      await programGone;
      expect([(await command.ended).code, existsSync(path('exited'))]).toEqual([signal, false]);
    });
  });

  test('--run stops with 2 at a command that fails, and shows its error', async () => {
    const { code, stderr } = await sinkmeter(['compare', '--run', 'echo broken >&2; exit 1', 'true']);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^broken\n.*ended with exit code 1 in run 1/)]);
  });
});
