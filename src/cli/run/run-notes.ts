import { formatWait } from '../../reporting/format-number.js';
import { type Checkpoint, MAX_TRACKED_THREAD_ID } from '../checkpoint.js';
import { isRunning } from '../is-running.js';
import type { Ending } from './ending.js';

/** How and when the command ended. */
export interface CommandEnd {
  readonly pid: number | undefined;
  readonly ending: Ending;
  readonly at: number;
}

/** Says what the figures of some threads lack. `all` has every thread of the run. */
export function notesFor(threads: readonly Checkpoint[], all: readonly Checkpoint[], end: CommandEnd): string[] {
  const notes = new Set<string>();
  const cut = threads.filter((thread) => thread.profile.stages.length > 0 && !isComplete(thread, all));
  const [first] = cut;
  if (first !== undefined) {
    const some = cut.length === threads.length ? 'All' : `${String(cut.length)} of the`;
    const who = threads.length === 1 ? 'It' : `${some} ${String(threads.length)}`;
    const was = cut.length === 1 ? 'was' : 'were';
    if (cut.every(({ pid }) => pid === end.pid) && typeof end.ending === 'string' && threads.length === 1) {
      const lost = formatWait(Math.max(1, end.at - first.savedAt));
      notes.add(`It was ended by ${end.ending}, so the figures leave out its last ${lost}.`);
    } else if (cut.every(({ pid }) => isRunning(pid))) {
      notes.add(`${who} had not exited when the command ended, so the figures stop up to a second before that.`);
    } else {
      notes.add(
        `${who} ${was} stopped from outside before the last figures were saved, so up to the last second of work is missing.`,
      );
    }
  }
  for (const { otherVersion } of threads) {
    if (otherVersion === undefined) continue;
    const remedy =
      otherVersion === 'older'
        ? "Upgrade the program's sinkmeter, or start it with node --import sinkmeter/profile/register"
        : "Use the program's own command: npx sinkmeter";
    notes.add(
      `The program uses ${otherVersion === 'older' ? 'an older' : 'a newer'} version of sinkmeter than this command, which cannot see the stages measured with it. ${remedy}.`,
    );
  }
  return [...notes];
}

function isComplete(thread: Checkpoint, all: readonly Checkpoint[]): boolean {
  if (thread.final) return true;
  if (thread.threadId === 0 || thread.threadId > MAX_TRACKED_THREAD_ID) return false;
  const main = all.filter(({ pid, threadId, startedAt }) => {
    return pid === thread.pid && threadId === 0 && startedAt <= thread.startedAt;
  });
  return main.at(-1)?.final === true && main.at(-1)?.unsavedWorkers.includes(thread.threadId) === false;
}
