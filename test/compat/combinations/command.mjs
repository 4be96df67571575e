import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { execute } from '../harness/execute.mjs';
import { readJson } from '../harness/workspace.mjs';

const LIMIT_MS = 120_000;
const ROWS = 2000;
const CSV = `id,name\n${'7,ann\n'.repeat(ROWS)}`;

const itemsOf = ({ stages }) => Object.fromEntries(stages.map(({ name, items }) => [name, items]));

/** Gives a function that runs a shell line with one Node and the installed command, and the profile that it left. */
async function shellOf(trial, runtime, install) {
  const tools = [install, trial.project].map((folder) => join(folder, 'node_modules/.bin'));
  const PATH = [dirname(await trial.runtime(runtime)), ...tools, process.env.PATH].join(delimiter);
  mkdirSync(trial.path('tmp'));
  return async (line) => {
    const script = `${line}; echo "exit $?"`;
    const output = await execute('sh', ['-c', script], trial.folder, LIMIT_MS, { PATH, TMPDIR: trial.path('tmp') });
    assert.deepEqual(
      readdirSync(trial.path('tmp')).filter((name) => name.startsWith('sinkmeter')),
      [],
    );
    return { ...output, profile: readJson(trial.folder, 'sinkmeter-profile.json') };
  };
}

async function checkLaunchers(trial, shell) {
  trial.write('package.json', { type: 'module', scripts: { convert: 'node src/convert.mjs' } });
  trial.write('rows.csv', CSV);
  trial.write('src/typed.ts', `const path: string = './convert.mjs';\nawait import(path);`);
  for (const command of ['node src/convert.mjs', 'tsx src/typed.ts', 'npm run --silent convert']) {
    const { stdout, stderr, profile } = await shell(`sinkmeter run -- ${command} < rows.csv`);
    assert.equal(stdout, `no sinkmeter here\n${ROWS} rows\nexit 3\n`, stderr);
    const { WriteStream, ...items } = itemsOf(profile);
    assert.deepEqual(items, { Parser: CSV.length, ToLine: ROWS, Gzip: ROWS * 'ann\n'.length });
    assert.equal(WriteStream, readFileSync(trial.path('names.gz')).length);
    assert.deepEqual([profile.others, profile.notes], [undefined, undefined]);
    assert.match(stderr, /^ToLine +2,000 [^]*^Profile page: /m);
  }
}

async function checkReport(trial, shell) {
  const saved = readFileSync(trial.path('sinkmeter-profile.json'), 'utf8');
  writeFileSync(trial.path('utf16.json'), `\ufeff${saved}`, 'utf16le');
  assert.match((await shell('sinkmeter report --html page.html < utf16.json')).stdout, /^ToLine +2,000 [^]*^exit 0$/m);
  assert.equal(
    readFileSync(trial.path('page.html'), 'utf8'),
    readFileSync(trial.path('sinkmeter-profile.html'), 'utf8'),
  );
  // Each Node words the parser's errors in its own way.
  trial.write('cut.json', saved.slice(0, 200));
  const { stdout, stderr } = await shell('sinkmeter report cut.json');
  assert.deepEqual(
    [stdout, stderr],
    ['exit 2\n', 'sinkmeter report: cut.json is cut off: it ends in the middle of its JSON\n'],
  );
}

async function checkPool(shell) {
  const { stdout, stderr, profile } = await shell('sinkmeter run -- node src/pool.mjs');
  assert.equal(stdout, 'exit 0\n', stderr);
  const sections = profile.others.map(({ kind, name, count }) => [kind, name, count]);
  assert.deepEqual(sections, [
    ['worker', 'piscina', 2],
    ['process', 'src/store.mjs', 1],
  ]);
  assert.deepEqual(
    profile.others.map((other) => itemsOf(other.profile)),
    [{ Store: 6 }, { Store: 3 }],
  );
}

async function checkSignals(shell) {
  for (const [signal, code] of Object.entries({ SIGTERM: 143, SIGKILL: 137 })) {
    const { stdout, profile } = await shell(`sinkmeter run -- node src/stopped.mjs ${signal}`);
    assert.deepEqual([stdout, itemsOf(profile)], [`exit ${code}\n`, { Store: 3 }]);
    assert.match(profile.notes[0], new RegExp(`ended by ${signal}`));
  }
}

async function checkCompare(shell) {
  const { stdout } = await shell('sinkmeter compare --runs 2 --run "node src/store.mjs" "node src/store.mjs"');
  assert.match(stdout, /^Store [^]*^Too few runs [^]*^exit 0$/m);
}

export const command = ['node20', 'node22', 'node24'].map((runtime) => ({
  name: `command-${runtime}`,
  checks: '`run`, `report` and `compare`, on programs with no sinkmeter beside them',
  async run(trial) {
    await trial.enter('command', { fixtures: ['command'] });
    for (const name of ['tsx', 'piscina', 'csv-parse']) trial.uses(name, name);
    const shell = await shellOf(trial, runtime, await trial.workspace.installed('bare'));
    await checkLaunchers(trial, shell);
    await checkReport(trial, shell);
    await checkPool(shell);
    await checkSignals(shell);
    await checkCompare(shell);
  },
}));
