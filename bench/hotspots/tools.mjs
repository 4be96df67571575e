// Runs real tools under `sinkmeter run`, and again under Node's --cpu-prof alone, and compares the computing.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FOLDER, node, profileOf, WORK } from './program.mjs';

const ROOT = join(FOLDER, '../..');
const LINES_COMPARED = 10;

const TOOLS = {
  tsc: ['node_modules/typescript/bin/tsc', '--noEmit'],
  eslint: ['node_modules/eslint/bin/eslint.js', '--no-config-lookup', '--no-inline-config', 'dist/esm'],
  prettier: ['node_modules/prettier/bin/prettier.cjs', '--check', 'src/core'],
  rollup: [
    'node_modules/rollup/dist/bin/rollup',
    'node_modules/rxjs/dist/esm/index.js',
    '--silent',
    '--dir',
    join(WORK, 'out'),
  ],
  terser: [join(FOLDER, 'node_modules/terser/bin/terser'), 'dist/esm/chunks/core.js', '--compress', '--mangle'],
};

export async function measureTools(names) {
  for (const [name, args] of Object.entries(TOOLS)) {
    if (names.length > 0 && !names.includes(name)) continue;
    const { hotspots, sampling, wallMs } = await profileOf(args, { cwd: ROOT });
    await node(['--cpu-prof', '--cpu-prof-dir', WORK, '--cpu-prof-name', 'tool.cpuprofile', ...args], { cwd: ROOT });
    const plain = readCpuProfile(join(WORK, 'tool.cpuprofile'));
    const waitingMs = hotspots.reduce((sum, each) => sum + each.waitingMs, sampling.noLineWaitingMs);
    // --cpu-prof has lines only for a function's own time, so those that call a library have nothing to compare with.
    const errors = hotspots
      .filter(({ library, lastLine }) => library === undefined && lastLine === undefined)
      .slice(0, LINES_COMPARED)
      .map(({ file, line, computingMs }) =>
        Math.abs(computingMs / sampling.totalMs - plain.shareOf(`${file}:${line}`)),
      );
    const [{ file, line, computingMs, waitingMs: firstWaitingMs, library = '' }] = hotspots;
    console.log(
      `${name.padEnd(9)} ${Math.round(wallMs)} ms  computing ${percent(1 - waitingMs / sampling.totalMs)}, by --cpu-prof ` +
        `${percent(plain.busyShare)}  top ${errors.length} lines at most ${percent(Math.max(...errors))} off  first: ` +
        `${percent((computingMs + firstWaitingMs) / sampling.totalMs)} ${file}:${line} ${library}`,
    );
  }
}

/** Reads the shares straight from V8's counts, with none of sinkmeter's code. */
function readCpuProfile(path) {
  const { nodes, samples } = JSON.parse(readFileSync(path, 'utf8'));
  const ticksOf = new Map();
  for (const { callFrame, positionTicks = [] } of nodes.filter((each) => each.callFrame.url.startsWith('file:'))) {
    for (const { line, ticks } of positionTicks) {
      const key = `${relative(ROOT, fileURLToPath(callFrame.url))}:${line}`;
      ticksOf.set(key, (ticksOf.get(key) ?? 0) + ticks);
    }
  }
  const idle = nodes.find(({ callFrame }) => callFrame.functionName === '(idle)')?.hitCount ?? 0;
  return { busyShare: 1 - idle / samples.length, shareOf: (key) => (ticksOf.get(key) ?? 0) / samples.length };
}

function percent(share) {
  return `${(share * 100).toFixed(1)}%`;
}
