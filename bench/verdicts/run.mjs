// Usage: node bench/verdicts/run.mjs [--fresh | --redo-noisy] [--text] [--runs N] [PART OF A NAME OR SET ...]
// Checks the profiler's verdicts against experiments, in which each stage runs at half its cost and at none.
// The experiments' results are kept in .build/verdicts until a program changes, or --fresh is given.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { allPrograms } from './programs/index.mjs';
import { score } from './score.mjs';

const TARGETS = { right: 0.95, ifHalved: 0.05, ifFree: 0.08 };
const TRIAL = fileURLToPath(new URL('trial.mjs', import.meta.url));
const CACHE = new URL('../../.build/verdicts/', import.meta.url);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    fresh: { type: 'boolean' },
    'redo-noisy': { type: 'boolean' },
    text: { type: 'boolean' },
    runs: { type: 'string', default: '1' },
  },
});

const trial = ({ file, name }, mode) => execFileSync(process.execPath, [TRIAL, file, name, mode], { encoding: 'utf8' });

function truthOf(program) {
  const source = [process.versions.node, program.name, program.stages, program.make].join();
  const file = new URL(`${createHash('sha256').update(source).digest('hex').slice(0, 16)}.json`, CACHE);
  const read = () => JSON.parse(readFileSync(file, 'utf8'));
  if (values.fresh || !existsSync(file) || (values['redo-noisy'] && !read().quiet))
    writeFileSync(file, trial(program, 'truth'));
  return read();
}

const points = (share) => (share * 100).toFixed(0).padStart(3);
const describe = (name, gain) => `${name.padEnd(9)}${gain ? points(gain.ifHalved) + ' ' + points(gain.ifFree) : ''}`;

function check(program) {
  const { profile, quiet } = JSON.parse(trial(program, 'profile'));
  const experiment = truthOf(program);
  const { verdict } = profile;
  const result = score(program, experiment, profile);
  const truth = describe(result.best?.stage ?? '-', result.best);
  const said = describe(result.named ?? `(${verdict.candidates ?? ''})`, verdict.gain);
  const mark = result.outcome === 'right' ? '' : result.outcome.toUpperCase();
  console.log(
    `${program.name.padEnd(49)}${truth.padEnd(20)}${said.padEnd(18)}${verdict.cause ?? ''} ${mark}${experiment.quiet ? '' : ' [noisy experiment]'}${quiet ? '' : ' [noisy profile]'}`,
  );
  if (values.text) console.log(`    ${verdict.text}`);
  return result;
}

function summarise(title, results) {
  const count = (outcome) => results.filter((result) => result.outcome === outcome).length;
  const errors = results.flatMap((result) => (result.errors ? [result.errors] : []));
  const [ifHalved, ifFree] = [0, 1].map((n) => errors.reduce((sum, each) => sum + each[n], 0) / (errors.length || 1));
  const met =
    count('right') >= results.length * TARGETS.right &&
    count('wrong') === 0 &&
    ifHalved <= TARGETS.ifHalved &&
    ifFree <= TARGETS.ifFree;
  console.log(
    `${title}: ${count('right')} right, ${count('none')} with none named and ${count('wrong')} wrong, of ${results.length}. ` +
      `Mean error ${(ifHalved * 100).toFixed(1)} points if halved, ${(ifFree * 100).toFixed(1)} if free. ` +
      `Targets ${met ? 'met' : 'MISSED'}.`,
  );
  return met;
}

mkdirSync(CACHE, { recursive: true });
const wanted = ({ set, file, name }) =>
  positionals.length === 0 || positionals.some((part) => `${set} ${file} ${name}`.includes(part));
const sets = new Map();
console.log(`Node ${process.versions.node}. Each stage is followed by the percentage saved if halved, and if free.\n`);
console.log(`${'program'.padEnd(49)}${'by experiment'.padEnd(20)}verdict`);
for (const program of (await allPrograms()).filter(wanted)) {
  if (!sets.has(program.set)) sets.set(program.set, []);
  for (let run = 0; run < Number(values.runs); run++) sets.get(program.set).push(check(program));
}
console.log();
for (const [set, results] of sets) summarise(set, results);
if (!summarise('all', [...sets.values()].flat())) process.exitCode = 1;
