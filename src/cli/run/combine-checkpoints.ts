import type { OtherProfile, Profile } from '../../profile/profile.js';
import { foundLines, hotspotsMs } from '../../profile/report/hotspot-wording.js';
import type { Checkpoint } from '../checkpoint.js';
import { addUpProfiles } from './add-up-profiles.js';
import { isLauncher, isPackageScript, scriptName } from './scripts.js';

/** The most sections beside the main one. Those that measured the least time are left out, with a note. */
const MAX_SECTIONS = 50;

type Pool = [Checkpoint, ...Checkpoint[]];

/** Makes one profile of a run: the main thread's, with a section for each other thread or pool that measured anything. */
export function combineCheckpoints(
  checkpoints: readonly Checkpoint[],
  notesFor: (threads: readonly Checkpoint[]) => string[] = () => [],
  runNotes: readonly string[] = [],
): Profile | undefined {
  const main = findMain(checkpoints);
  if (main === undefined) return undefined;
  const pools = poolsOf(checkpoints.filter((each) => each !== main && hasContent(each)));
  const measuredMs = (pool: Pool): number =>
    pool.reduce((sum, { profile }) => sum + Math.max(profile.measuredMs, hotspotsMs(profile)), 0);
  const largest = new Set([...pools].sort((a, b) => measuredMs(b) - measuredMs(a)).slice(0, MAX_SECTIONS));
  const others = pools
    .filter((pool) => largest.has(pool))
    .map((pool): OtherProfile => ({
      kind: pool[0].threadId === 0 ? 'process' : 'worker',
      name: scriptName(pool[0].script),
      count: pool.length,
      profile: withNotes(addUpProfiles(pool), notesFor(pool)),
    }));
  const notes = [...notesFor([main]), ...runNotes];
  if (pools.length > MAX_SECTIONS) {
    notes.push(`Only the ${String(MAX_SECTIONS)} busiest of the ${String(pools.length)} other scripts are shown.`);
  }
  return { ...withNotes(main.profile, notes), ...(others.length > 0 && { others }) };
}

/**
 * The program's main thread is not always the command's: npm and tsx are Node.js processes too. For each process that
 * measured anything, the candidate is the earliest one, other than such a launcher, that was running when it started.
 * There are several in `setup && app`, and the one that ran longest is the main one.
 */
function findMain(checkpoints: readonly Checkpoint[]): Checkpoint | undefined {
  const processes = checkpoints.filter(({ threadId }) => threadId === 0);
  const measuring = new Set(checkpoints.filter((each) => hasContent(each) && !isToolAlone(each)).map(({ pid }) => pid));
  const programs = processes.filter(
    ({ pid, script }) => measuring.has(pid) || !(isLauncher(script) || isPackageScript(script)),
  );
  const outermostAt = (inner: Checkpoint): Checkpoint =>
    programs.find((each) => each === inner || !each.final || each.savedAt > inner.startedAt) ?? inner;
  const candidates = [
    programs.filter(({ pid }) => measuring.has(pid)),
    programs,
    processes.filter(({ script }) => !isLauncher(script)),
    checkpoints,
  ].find((list) => list.length > 0);
  return candidates?.map(outermostAt).sort((a, b) => b.profile.wallMs - a.profile.wallMs)[0];
}

function hasContent({ profile, otherVersion }: Checkpoint): boolean {
  // A tool that only waits, as for the process that it has started, is no more than a launcher.
  const hotspots = profile.hotspots?.filter(
    ({ file, library, computingMs, waitingMs }) =>
      !isPackageScript(`/${file}`) || (computingMs > waitingMs && library !== 'node:child_process'),
  );
  return profile.stages.length > 0 || foundLines({ ...profile, hotspots }) || otherVersion !== undefined;
}

/** An installed tool with no stage is the main process only if there is no other. */
function isToolAlone({ threadId, script, profile, otherVersion }: Checkpoint): boolean {
  return threadId === 0 && isPackageScript(script) && profile.stages.length === 0 && otherVersion === undefined;
}

/** Threads of one pool run the same script. So do those of two piscina pools, but they have no stage in common. */
function poolsOf(threads: readonly Checkpoint[]): Pool[] {
  let pools: { threads: Pool; keys: Set<string> }[] = [];
  for (const thread of threads) {
    const names = thread.profile.stages.map(({ name }) => name);
    const keyOf = (name: string): string => JSON.stringify([thread.threadId === 0, thread.script, name]);
    const keys = (names.length > 0 ? names : ['']).map(keyOf);
    const [home, ...joined] = pools.filter((pool) => keys.some((key) => pool.keys.has(key)));
    if (home === undefined) {
      pools.push({ threads: [thread], keys: new Set(keys) });
      continue;
    }
    home.threads.push(...joined.flatMap((pool) => pool.threads), thread);
    for (const key of [...joined.flatMap((pool) => [...pool.keys]), ...keys]) home.keys.add(key);
    pools = pools.filter((pool) => !joined.includes(pool));
  }
  return pools.map((pool) => pool.threads);
}

function withNotes(profile: Profile, notes: string[]): Profile {
  return notes.length === 0 ? profile : { ...profile, notes: [...notes, ...(profile.notes ?? [])] };
}
