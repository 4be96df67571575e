// Finds each program's true line by making each candidate free, and compares the first hotspot with it.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FOLDER, node, prepare, profileOf, programsIn, WORK } from './program.mjs';
import { startWorld } from './world.mjs';

const GROUPS = { 'used in development': '.', 'held out': 'held-out' };
const RUNS = 2;
const MOST_POINTS_OFF = 10;

export async function measureLines(names) {
  const world = await startWorld();
  const env = { ...process.env, ...world.env };
  try {
    for (const [title, group] of Object.entries(GROUPS)) {
      const chosen = programsIn(group).filter(
        ({ name }) => !names.length || names.includes(name) || names.includes(group),
      );
      const results = [];
      for (const program of chosen) {
        if (program.runner === 'stripping' && !process.features.typescript) continue;
        results.push(judge(program, await truthOf(program, env), await hotspotsOf(program, env)));
      }
      if (results.length > 0) summarise(title, results);
    }
  } finally {
    await world.stop();
  }
}

/** The experiment does not involve the profiler, so its result is kept until the program or Node changes. */
async function truthOf(program, env) {
  const digest = createHash('sha256').update(process.version).update(program.text).digest('hex');
  const path = join(WORK, `truth-${program.name}-${digest.slice(0, 12)}.json`);
  if (existsSync(path)) return JSON.parse(readFileSync(path, 'utf8'));
  const wholeMs = await quickestMs(program, undefined, env);
  const gains = [];
  for (const candidate of program.candidates) {
    gains.push({ ...candidate, gain: 1 - (await quickestMs(program, candidate, env)) / wholeMs });
  }
  const truth = { ...gains.sort((a, b) => b.gain - a.gain)[0], wholeMs };
  writeFileSync(path, JSON.stringify(truth));
  return truth;
}

/** Noise only ever adds time. */
async function quickestMs(program, free, env) {
  const { cwd, args } = prepare(program, free);
  const times = [];
  while (times.length < RUNS) {
    const { stdout } = await node(['--require', join(FOLDER, 'stopwatch.cjs'), ...args], { cwd, env });
    times.push(Number(/^ran (.+)$/m.exec(stdout)[1]));
  }
  return Math.min(...times);
}

/** A program that leaves its work to a worker or a child process is judged by that one's part of the report. */
async function hotspotsOf(program, env) {
  const { cwd, args } = prepare(program);
  const profile = await profileOf(args, { cwd, env });
  return profile.others?.find(({ name }) => program.files.includes(name))?.profile ?? profile;
}

function judge({ name }, truth, { hotspots: [first] = [], sampling }) {
  const share = first ? (first.computingMs + first.waitingMs) / sampling.totalMs : 0;
  const found = first && `${first.file}:${first.line}${first.lastLine ? `-${first.lastLine}` : ''}`;
  const isLine = found === `${truth.file}:${truth.line}`;
  const isInRange = first?.file === truth.file && first.line <= truth.line && truth.line <= first.lastLine;
  const pointsOff = Math.abs(share - truth.gain) * 100;
  const isRight = isLine && pointsOff <= MOST_POINTS_OFF;
  const outcome = isRight ? 'right' : isLine ? 'SHARE' : isInRange ? 'RANGE' : 'WRONG';
  const percent = (part) => `${Math.round(part * 100)}%`.padStart(4);
  const details = [first?.library, first?.waits > 0 && `${first.waits} waits`].filter(Boolean).join(', ');
  console.log(
    `${outcome}  ${name.padEnd(24)} ${String(Math.round(truth.wholeMs)).padStart(5)} ms  ` +
      `line ${String(truth.line).padEnd(2)} saves ${percent(truth.gain)}  found ${percent(share)} ${found}  ${details}`,
  );
  return { isLine, isInRange, isRight, pointsOff };
}

function summarise(title, results) {
  const count = (key) => results.filter((result) => result[key]).length;
  const errors = results.filter(({ isLine }) => isLine).map(({ pointsOff }) => pointsOff);
  const meanError = errors.reduce((sum, each) => sum + each, 0) / errors.length;
  console.log(
    `\n${results.length} programs ${title}: the true line in ${count('isLine')}, with its share within ` +
      `${MOST_POINTS_OFF} points in ${count('isRight')}, and a range that has it in ${count('isInRange')} more. ` +
      `The mean error of the share is ${meanError.toFixed(1)} points.\n`,
  );
}
