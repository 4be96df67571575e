import { mergeSnapshots } from '../../core/snapshots/merge-snapshots.js';
import { showLiveTable } from '../../status/live-table.js';
import type { StatusReading } from '../../status/read-status.js';
import type { Checkpoint } from '../checkpoint.js';
import { combineCheckpoints } from './combine-checkpoints.js';

/** Shows the stages of all threads in one table on standard error, with the verdict so far. */
export function showLive(read: () => readonly Checkpoint[]): Disposable {
  let checkpoints: readonly Checkpoint[] = [];
  return showLiveTable({
    stream: process.stderr,
    read: () => statusOf((checkpoints = read())),
    footer: () => verdictSoFar(checkpoints),
    keepLast: false,
  });
}

function statusOf(checkpoints: readonly Checkpoint[]): StatusReading {
  const readings = checkpoints.flatMap(({ status }) => status ?? []);
  const progress = new Map<string, StatusReading['progress'][number][1]>();
  for (const [name, own] of readings.flatMap((reading) => reading.progress)) {
    const { done = 0, total = 0, leftMs } = progress.get(name) ?? {};
    // Workers run side by side, so the slowest decides the time left.
    const longest = leftMs === undefined ? own.leftMs : Math.max(leftMs, own.leftMs ?? 0);
    progress.set(name, { ...own, done: own.done + done, total: own.total + total, leftMs: longest });
  }
  return { snapshot: mergeSnapshots(readings.map(({ snapshot }) => snapshot)), progress: [...progress] };
}

function verdictSoFar(checkpoints: readonly Checkpoint[]): string {
  const profile = combineCheckpoints(checkpoints);
  if (profile !== undefined && profile.stages.length > 0) return `So far: ${profile.verdict.text}`;
  const other = profile?.others?.find((each) => each.profile.stages.length > 0);
  return other === undefined ? '' : `So far, in ${other.name}: ${other.profile.verdict.text}`;
}
