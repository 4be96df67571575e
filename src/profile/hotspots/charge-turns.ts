import { addTo } from '../../platform/sums.js';
import type { Ledger } from './ledger.js';
import type { Turn } from './turn.js';

/** Unsampled turns are estimated from their neighbours, in groups that have at least this many sampled sleeps. */
const SLEEPS_PER_GROUP = 12;

type Figure = 'sleptMs' | 'libraryMs' | 'count';

/**
 * Charges each turn's sleep, and the work that libraries did in it, to the line whose wait it ended. The turns that
 * were not sampled are shared out among the sampled ones of their size near them, so the total is what the samples measured.
 */
export function chargeTurns(turns: readonly Turn[], ledger: Ledger): void {
  for (const group of bySize(turns).flatMap(groupsOf)) {
    const [sleptMs, libraryMs] = [estimator(group, 'sleptMs'), estimator(group, 'libraryMs')];
    const count = estimator(group, 'count');
    const canEstimate = hasStandIns(group);
    for (const turn of group) {
      if (turn.weight > 0) {
        charge(turn, { sleptMs: sleptMs(turn), libraryMs: libraryMs(turn), count: count(turn) }, ledger);
      } else if (!canEstimate) {
        ledger.of(undefined).waitingMs += turn.sleptMs;
        ledger.of(undefined).computingMs += turn.libraryMs;
      }
    }
  }
}

/** A size at which no turn can stand in for the unsampled ones joins the next smaller. */
function bySize(turns: readonly Turn[]): Turn[][] {
  const sizes: Turn[][] = [];
  const largest = turns.reduce((most, { size }) => Math.max(most, size), 0);
  let from = largest;
  for (let to = largest; to >= 0; to--) {
    const ofSize = turns.filter(({ size }) => size <= from && size >= to);
    if (to > 0 && !hasStandIns(ofSize)) continue;
    sizes.push(ofSize);
    from = to - 1;
  }
  return sizes;
}

function hasStandIns(turns: readonly Turn[]): boolean {
  return turns.some(({ weight }) => weight > 1);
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

function charge(turn: Turn, { sleptMs, libraryMs, count }: Pick<Turn, Figure>, ledger: Ledger): void {
  const { claim, channel, ended } = turn;
  // With no promise to go by, a reply belongs to the callback that gets it. A long sleep is not left to a guess.
  if (channel !== undefined && turn.listener !== undefined) channel.listener = turn.listener;
  const listener = channel && (turn.isLong ? turn.listener : channel.listener);
  const time = ledger.of(listener ?? claim?.site);
  const workMs = turn.bringsWork ? 0 : libraryMs;
  time.waitingMs += sleptMs;
  time.computingMs += workMs;
  ledger.of(undefined).computingMs += libraryMs - workMs;
  addTo(time.byStage, claim?.stage, sleptMs + workMs);
  addTo(time.byLibrary, claim?.library, sleptMs + workMs);
  // A callback or an interval waits once for each time that it is called.
  if (turn.isUnclaimed) time.waits += count;
  if (ended === undefined) return;
  const { perTurn } = ended.site.waits;
  const waited = ledger.of(ended.site);
  waited.waits += count * perTurn;
  const overlaps = turn.overlaps || ended.site.key === ended.join;
  waited.overlapping += count * (overlaps ? perTurn : Math.max(0, perTurn - 1));
}
