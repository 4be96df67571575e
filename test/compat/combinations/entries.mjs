import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { defaultLoggerLines } from '../expected.mjs';
import { ENTRIES, PEERLESS_ENTRIES } from '../harness/entry-names.mjs';

const RUNTIMES = ['node20', 'node22', 'node24', 'bun'];

/** The one entry that is loaded for what it does. It exports nothing, and prints at exit. */
const PRELOAD = 'sinkmeter/profile/register';

/** Loads each entry both ways, each time in a new process, so that none can lean on another. */
async function assertEntriesLoad(trial, runtime, names) {
  const print =
    'console.log(JSON.stringify(Object.entries(entry).map(([name, value]) => [name, typeof value]).sort()))';
  for (const name of names) {
    trial.write('load.mjs', `import * as entry from '${name}';\n${print};`);
    trial.write('load.cjs', `const entry = require('${name}');\n${print};`);
    const imported = await trial.run(runtime, ['load.mjs']);
    const required = await trial.run(runtime, ['load.cjs']);
    assert.equal(imported.stdout, required.stdout, `${name} has other exports by import than by require`);
    if (name === PRELOAD) continue;
    assert.notDeepEqual(JSON.parse(imported.stdout), [], `${name} exports nothing`);
    assert.equal(imported.stderr + required.stderr, '');
  }
}

async function assertCopiesShare(trial, runtime, first) {
  const { stdout, stderr } = await trial.run(runtime, ['src/main.mjs', first]);
  assert.deepEqual(JSON.parse(stdout), {
    twoCopies: true,
    oneRegistry: true,
    exitListeners: 1,
    stages: [
      ['Shared.send', 1],
      ['both', 2],
    ],
    inOwnRegistry: 1,
  });
  assert.deepEqual(defaultLoggerLines(stderr), [
    'INFO [Shared.send] Processed 1 items in 10 milliseconds at 0.100 items/milliseconds',
    'INFO [Shared.send] Latency of 1 call: mean 10 ms, p50 10 ms, p90 10 ms, p99 10 ms, max 10 ms',
    'INFO [both] Processed 2 items in 20 milliseconds at 0.100 items/milliseconds',
  ]);
}

export const entries = [
  ...RUNTIMES.map((runtime) => ({
    name: `entries-${runtime}`,
    checks: 'every entry loads both ways, with the same exports',
    async run(trial) {
      await trial.enter('nest11');
      await assertEntriesLoad(trial, runtime, ENTRIES);
    },
  })),
  {
    name: 'entries-no-peers',
    checks: 'all but `nest` and `rxjs` load with no optional peer',
    async run(trial) {
      await trial.enter('bare');
      const installed = readdirSync(join(trial.project, 'node_modules')).filter((name) => !name.startsWith('.'));
      assert.deepEqual(installed, [
        '@opentelemetry',
        'cross-spawn',
        'isexe',
        'path-key',
        'reflect-metadata',
        'shebang-command',
        'shebang-regex',
        'sinkmeter',
        'tslog',
        'which',
      ]);
      assert.ok(!existsSync(join(trial.workspace.root, '../node_modules')), 'The temporary folder has a node_modules');
      await assertEntriesLoad(trial, 'node20', PEERLESS_ENTRIES);
    },
  },
  ...RUNTIMES.map((runtime) => ({
    name: `copies-${runtime}`,
    checks: 'both copies in a process: one registry, one exit report',
    async run(trial) {
      await trial.enter('bare', { fixtures: ['copies'] });
      for (const first of ['import', 'require']) await assertCopiesShare(trial, runtime, first);
    },
  })),
];
