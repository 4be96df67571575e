import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { runInChromium } from '../harness/chromium.mjs';
import { compilerOptions, esbuild, tsc } from '../harness/compilers.mjs';

const NUMBERS = [1, 2, 3];
const DOUBLED = [2, 4, 6];
const MONITORED = { items: 3, calls: 3, meanMs: 10 };

const PORTABLE = { results: { web: DOUBLED, rxjs: DOUBLED }, stages: { web: MONITORED, rxjs: MONITORED } };

const ALL = {
  results: {
    ...PORTABLE.results,
    node: DOUBLED,
    states: ['finished', 'finished'],
    refused: ['refused', true],
    broadcast: [6, 6, null],
    file: '1\n2\n3\n',
    written: NUMBERS,
    measured: NUMBERS,
    iterated: NUMBERS,
    first: [1, true],
  },
  stages: { ...PORTABLE.stages, node: MONITORED, sink: { items: 3 }, iterable: { items: 3 } },
};

function assertPrinted({ stdout, stderr }, expected) {
  assert.equal(stderr, '');
  assert.deepEqual(JSON.parse(stdout), expected);
}

function monitors(runtime, compiler, format) {
  return {
    name: `monitors-${runtime}`,
    checks: `Node, Web and RxJS monitors and the sinks, by \`${format === 'esm' ? 'import' : 'require'}\``,
    async run(trial) {
      await trial.enter('nest11', { fixtures: ['monitors'], format });
      trial.uses('RxJS', 'rxjs');
      await tsc(trial, compiler, compilerOptions('standard'));
      assertPrinted(await trial.run(runtime, ['out/main.js']), ALL);
    },
  };
}

function profile(runtime) {
  const flags = runtime === 'bun' ? ['--preload'] : ['--import', '--require'];
  return {
    name: `profile-${runtime}`,
    checks: `self times across \`await\`, and the report by ${flags.map((flag) => `\`${flag}\``).join(' and ')}`,
    async run(trial) {
      await trial.enter('bare', { fixtures: ['profile'] });
      assert.deepEqual(JSON.parse((await trial.run(runtime, ['src/main.mjs', 'own'])).stdout), {
        bottleneck: 'save',
        edges: [{ from: 'parse', to: 'save', calls: 3 }],
        selfMs: { parse: 30, save: 270 },
      });
      for (const flag of flags) {
        const { stderr } = await trial.run(runtime, [flag, 'sinkmeter/profile/register', 'src/main.mjs']);
        assert.equal(stderr.match(/Latency of 3 calls/g)?.length, 2, stderr);
        assert.match(stderr, /^parse .*\n.*save [^]*^Profile page: .*sinkmeter-profile\.html\n$/m);
        assert.match(readFileSync(trial.path('sinkmeter-profile.html'), 'utf8'), />parse</);
        rmSync(trial.path('sinkmeter-profile.html'));
      }
    },
  };
}

export const streams = [
  monitors('node20', 'ts5.2', 'cjs'),
  monitors('node22', 'ts6', 'esm'),
  monitors('node24', 'ts7', 'cjs'),
  monitors('bun', 'ts7', 'esm'),
  {
    name: 'monitors-browser',
    checks: "Web and RxJS monitors in a browser bundle, with the DOM's types and not Node's",
    async run(trial) {
      await trial.enter('nest11', { fixtures: ['monitors'] });
      trial.uses('RxJS', 'rxjs');
      const options = { ...compilerOptions('standard'), lib: ['ES2022', 'DOM'], types: [] };
      await tsc(trial, 'ts7', options, ['src/browser.ts']);
      await esbuild(trial, 'standard', { entryPoints: ['out/browser.js'], outfile: 'bundle.js', bundle: true });
      assertPrinted(await runInChromium(trial, 'bundle.js'), PORTABLE);
    },
  },
  ...['node20', 'node22', 'node24', 'bun'].map(profile),
];
