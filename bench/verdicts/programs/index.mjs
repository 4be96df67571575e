// A program is { name, stages, make }. `stages` are the parts whose cost the experiments scale, and `make(kit)` builds
// it. `segment` says between which monitors its unmeasured work is, where the verdict should name that.
import { readdirSync } from 'node:fs';

/**
 * Each set is a folder.
 * - `timers`: timers stand in for the work, which makes it easy to build any pattern of queues.
 * - `real`: no stage is a timer.
 * - `unseen`: the same, written by a model that had seen neither the method nor the other programs. Only their
 *   first score says how the method does on new programs, and docs/profile.md has that.
 */
const SETS = ['timers', 'real', 'unseen'];

export const programsIn = async (file) => (await import(`./${file}`)).default;

export async function allPrograms() {
  const programs = [];
  for (const set of SETS) {
    for (const name of readdirSync(new URL(set, import.meta.url))) {
      const file = `${set}/${name}`;
      programs.push(...(await programsIn(file)).map((each) => ({ ...each, set, file })));
    }
  }
  return programs;
}
