import { addTo, type Ledger } from './ledger.js';
import type { Turn } from './turn.js';

/** Unsampled turns are estimated from their neighbours, in groups that have at least this many sampled sleeps. */
const SLEEPS_PER_GROUP = 12;

type Figure = 'sleptMs' | 'libraryMs' | 'count' | 'resuming';

/**
 * Charges each turn's sleep, and the work that libraries did in it, to the line whose wait it ended. The turns that
 * were not sampled are shared out among the sampled ones near them, so the total is what the samples measured.
 */
export function chargeTurns(turns: readonly Turn[], ledger: Ledger): void {
  for (const group of groupsOf(turns)) {
    const [sleptMs, libraryMs] = [estimator(group, 'sleptMs'), estimator(group, 'libraryMs')];
    const [count, resuming] = [estimator(group, 'count'), estimator(group, 'resuming')];
    const hasStandIns = group.some(({ weight }) => weight > 1);
    for (const turn of group) {
      if (turn.weight > 0) {
        charge(
          turn,
          { sleptMs: sleptMs(turn), libraryMs: libraryMs(turn), count: count(turn), resuming: resuming(turn) },
          ledger,
        );
      } else if (!hasStandIns) {
        ledger.of(undefined).waitingMs += turn.sleptMs;
        ledger.of(undefined).computingMs += turn.libraryMs;
      }
    }
  }
}

function groupsOf(turns: readonly Turn[]): Turn[][] {
  const groups: Turn[][] = [];
  let [group, sleeps]: [Turn[], number] = [[], 0];
  for (const turn of turns) {
    group.push(turn);
    if (turn.weight <= 1 || turn.sleptMs === 0 || ++sleeps < SLEEPS_PER_GROUP) continue;
    groups.push(group);
    [group, sleeps] = [[], 0];
  }
  return [...groups.slice(0, -1), [...(groups.at(-1) ?? []), ...group]];
}

type Estimator = (turn: Turn) => number;

/** Gives a sampled turn's own figure, with its part of that of the unsampled turns. */
function estimator(group: readonly Turn[], figure: Figure): Estimator {
  const sum = (of: Estimator): number => group.reduce((total, turn) => total + of(turn), 0);
  const standsFor = (key: Figure) => (turn: Turn) => Math.max(0, turn.weight - 1) * turn[key];
  const unsampled = sum((turn) => (turn.weight === 0 ? turn[figure] : 0));
  const claim = sum(standsFor(figure)) > 0 ? standsFor(figure) : standsFor('count');
  const claims = sum(claim);
  return (turn) => turn[figure] + (claims > 0 ? (unsampled * claim(turn)) / claims : 0);
}

function charge(turn: Turn, { sleptMs, libraryMs, count, resuming }: Pick<Turn, Figure>, ledger: Ledger): void {
  const { channel, stage, library } = turn;
  // With no promise to go by, a reply belongs to the callback that gets it. A long sleep is not left to a guess.
  if (channel !== undefined && turn.listener !== undefined) channel.listener = turn.listener;
  const listener = channel && (turn.isLong ? turn.listener : channel.listener);
  const time = ledger.of(listener ?? turn.site);
  const workMs = turn.worksForSite ? libraryMs : 0;
  time.waitingMs += sleptMs;
  time.computingMs += workMs;
  ledger.of(undefined).computingMs += libraryMs - workMs;
  addTo(time.byStage, stage, sleptMs + workMs);
  addTo(time.byLibrary, library, sleptMs + workMs);
  for (const { site, counted, weight, overlap } of turn.ended ?? []) {
    const waits = weight * (turn.resuming > 0 ? resuming : count);
    ledger.of(site)[counted] += waits;
    // Two waits are seen to overlap only if both were sampled.
    ledger.of(site).overlapping += waits * overlap;
  }
  // A callback or an interval waits once for each time that it is called.
  if (turn.isUnclaimed) time.requests += count;
}
