// Usage: node bench/verdicts/run.mjs [--fresh] [--replay] [--hotspots] [--blind] [--text] [PART OF A NAME OR SET ...]
// Checks the profiler's verdicts against experiments, in which each stage runs at half its cost and at none.
//   --fresh     repeats the experiments, whose results are otherwise kept until a program changes.
//   --replay    judges the figures that the last run recorded. That takes a second, so use it to work on the verdict.
//   --hotspots  profiles with hotspots on.
//   --blind     runs only the experiments, for writing programs without seeing their verdicts.
//   --text      prints each verdict's text.
import { parseArgs } from 'node:util';
import { findVerdict } from '../../.build/modules/profile/verdict/find-verdict.js';
import { allPrograms } from './programs/index.mjs';
import { score } from './score.mjs';
import { storedResult } from './stored.mjs';
import { runTrial, stopServers } from './trials.mjs';

const TARGETS = { right: 0.95, ifHalved: 0.05, ifFree: 0.08 };
const NODE = `node${Number.parseInt(process.versions.node)}`;

const flag = { type: 'boolean', default: false };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { fresh: flag, replay: flag, hotspots: flag, blind: flag, text: flag },
});

async function resultOf(program, mode, shelf, reuse) {
  const stored = storedResult(shelf, program);
  return (reuse ? stored.read() : undefined) ?? stored.write(await runTrial(program, mode));
}

/** The work is in timers, servers and native code, so one Node's experiments hold for another. */
const experimentOn = (program) => resultOf(program, 'experiment', 'experiments', !values.fresh);

async function conclusionOn(program) {
  if (values.hotspots) return resultOf(program, 'hotspots', `hotspots-${NODE}`, values.replay);
  return findVerdict(await resultOf(program, 'figures', `figures-${NODE}`, values.replay));
}

const points = (share) => (share * 100).toFixed(0).padStart(3);
const describe = (name, gain) => `${name.padEnd(15)}${gain ? points(gain.ifHalved) + ' ' + points(gain.ifFree) : ''}`;

async function showExperiment(program) {
  const { gains } = await experimentOn(program);
  console.log(program.name.padEnd(49) + gains.map((gain) => describe(gain.stage, gain)).join('   '));
}

async function check(program) {
  const experiment = await experimentOn(program);
  const conclusion = await conclusionOn(program);
  const { verdict } = conclusion;
  const result = score(program, experiment, conclusion);
  const truth = describe(result.best?.stage ?? '-', result.best);
  const said = describe(result.named ?? `(${verdict.candidates ?? ''})`, verdict.gain);
  const marks = [
    verdict.cause ?? (verdict.headroom && 'keeps up'),
    result.outcome !== 'right' && result.outcome.toUpperCase(),
    result.contradicted && 'CONTRADICTED',
    !experiment.settled && '[noisy experiment]',
  ];
  console.log(`${program.name.padEnd(49)}${truth.padEnd(25)}${said.padEnd(24)} ${marks.filter(Boolean).join(' ')}`);
  if (values.text) console.log(`    ${verdict.text}`);
  return result;
}

function summarise(title, results) {
  const count = (outcome) => results.filter((result) => result.outcome === outcome).length;
  const contradicted = results.filter((result) => result.contradicted).length;
  const errors = results.flatMap((result) => (result.errors ? [result.errors] : []));
  const [ifHalved, ifFree] = [0, 1].map((n) => errors.reduce((sum, each) => sum + each[n], 0) / (errors.length || 1));
  const met =
    count('right') >= results.length * TARGETS.right &&
    count('wrong') + contradicted === 0 &&
    ifHalved <= TARGETS.ifHalved &&
    ifFree <= TARGETS.ifFree;
  console.log(
    `${title}: ${count('right')} right, ${count('none')} with none named and ${count('wrong')} wrong, of ${results.length}. ` +
      `${contradicted} contradicted. ` +
      `Mean error ${(ifHalved * 100).toFixed(1)} points if halved, ${(ifFree * 100).toFixed(1)} if free. ` +
      `Targets ${met ? 'met' : 'MISSED'}.`,
  );
  return met;
}

const wanted = ({ file, name }) =>
  positionals.length === 0 || positionals.some((part) => `${file} ${name}`.includes(part));
const sets = new Map();
console.log(`Node ${process.versions.node}. Each stage is followed by the percentage saved if halved, and if free.\n`);
console.log(`${'program'.padEnd(49)}${'by experiment'.padEnd(25)}verdict`);
try {
  for (const program of (await allPrograms()).filter(wanted)) {
    if (values.blind) await showExperiment(program);
    else sets.set(program.set, [...(sets.get(program.set) ?? []), await check(program)]);
  }
} finally {
  await stopServers();
}
console.log();
for (const [set, results] of sets) summarise(set, results);
if (!values.blind && !summarise('all', [...sets.values()].flat())) process.exitCode = 1;
