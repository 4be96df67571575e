// Times the same work in a profile with hotspots and in one without, in turn, each run in a process of its own.
import { join } from 'node:path';
import { median } from '../statistics.mjs';
import { FOLDER, node } from './program.mjs';
import { WORKLOADS } from './workloads.mjs';

const ROUNDS = 5;

export async function measureCost(names) {
  for (const name of names.length > 0 ? names : Object.keys(WORKLOADS)) {
    const runs = { off: [], on: [] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const mode of round % 2 === 0 ? ['off', 'on'] : ['on', 'off']) {
        runs[mode].push(JSON.parse((await node([join(FOLDER, 'timed-workload.mjs'), name, mode])).stdout));
      }
    }
    const middle = (mode, figure) => median(runs[mode].map((run) => run[figure]));
    // Noise only ever adds time, so the quickest runs are compared.
    const quickest = (mode) => Math.min(...runs[mode].map(({ workMs }) => workMs));
    const added = (quickest('on') / quickest('off') - 1) * 100;
    const fixedMs = middle('on', 'aroundMs') - middle('off', 'aroundMs');
    console.log(
      `${name.padEnd(18)} ${Math.round(quickest('off'))} ms  hotspots add ${added.toFixed(1)}%, ` +
        `and ${Math.round(fixedMs)} ms to start and stop`,
    );
  }
}
