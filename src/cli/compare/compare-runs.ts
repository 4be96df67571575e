import { leastPValue, passHolm, rankTest } from './rank-test.js';
import type { RunFigures, StageFigures } from './run-figures.js';

/** The chance that noise alone passes for a change, in either direction, anywhere in one comparison. */
const ALPHA = 0.05;
/** A row that fails the test is close to passing with a p-value up to this, before the correction. */
const CLOSE_P = 0.3;

/** The time for each item, in the run or in one stage. Times are medians over the runs. */
export interface Change {
  readonly name: string;
  readonly itemsName: string;
  readonly beforeMs: number;
  readonly afterMs: number;
  /**
   * - `small`: within the threshold.
   * - `unsure`: over the threshold, but the runs do not tell it from noise.
   * - `failing`: it takes less time, but more items fail, and an item that fails is often quick.
   */
  readonly result: 'slower' | 'faster' | 'small' | 'unsure' | 'failing';
}

/** The share of a stage's items that failed. The shares are medians over the runs, or means if those are equal. */
export interface FailureChange {
  readonly name: string;
  readonly before: number;
  readonly after: number;
  readonly result: 'more' | 'fewer' | 'small' | 'unsure';
}

/** What explains a slowdown. */
export type Cause =
  | { readonly kind: 'slower'; readonly stage: Change }
  | { readonly kind: 'more items'; readonly name: string; readonly factor: number }
  | { readonly kind: 'new' | 'likely'; readonly name: string }
  | { readonly kind: 'outside' };

/** Two sets of runs, compared. */
export interface Comparison {
  readonly runs: { readonly before: number; readonly after: number };
  readonly threshold: number;
  /** Set when even runs that do not overlap could be chance: how many of each it would take. */
  readonly runsNeeded: number | undefined;
  readonly run: Change;
  /** The stage whose items the run's time is divided by, and its median counts. Absent if the time is not divided. */
  readonly countedBy: { readonly name: string; readonly before: number; readonly after: number } | undefined;
  readonly stages: readonly Change[];
  /** One for each stage that had a failure in any run. */
  readonly failures: readonly FailureChange[];
  /** Stages that are on both sides, but have no time for each item on one or both. */
  readonly untimed: readonly string[];
  readonly added: readonly string[];
  readonly gone: readonly string[];
  /** Set when anything is slower. */
  readonly cause: Cause | undefined;
  /** Whether anything is slower or fails more. */
  readonly isWorse: boolean;
  /** Nothing is worse, but more runs may well show that something is. */
  readonly isCloseCall: boolean;
  readonly incompleteRuns: number;
  /** Why figures are missing from the first of those runs. */
  readonly incompleteNotes: readonly string[];
}

type Runs = readonly RunFigures[];

interface Samples {
  readonly name: string;
  readonly itemsName: string;
  readonly before: number[];
  readonly after: number[];
}

/** Compares two sets of runs. Each run is one sample, because the calls within a run are not independent. */
export function compareRuns(before: Runs, after: Runs, threshold: number): Comparison {
  const [namesBefore, namesAfter] = [namesIn(before), namesIn(after)];
  const common = [...namesAfter].filter((name) => namesBefore.has(name));
  const countedBy = workloadStage(before, after, common);
  const itemsOf = (run: RunFigures): number => (countedBy === undefined ? 1 : itemsIn(run, countedBy));
  // A profile that a program stored by itself has no time for its command, and both sides must use the same measure.
  const byCommand = [...before, ...after].every(({ commandMs }) => commandMs !== undefined);
  const runMs = (run: RunFigures): number => (byCommand ? run.commandMs : undefined) ?? run.wallMs;
  const runSamples: Samples = {
    name: 'run',
    itemsName: countedBy === undefined ? 'runs' : itemsNameOf(after, countedBy),
    before: before.map((run) => runMs(run) / itemsOf(run)),
    after: after.map((run) => runMs(run) / itemsOf(run)),
  };
  const stageSamples = common
    .map((name) => ({
      name,
      itemsName: itemsNameOf(after, name),
      before: msPerItem(before, name),
      after: msPerItem(after, name),
    }))
    .filter((each) => each.before.length > 0 && each.after.length > 0)
    .filter((each) => median(each.before) + median(each.after) > 0);
  const failureSamples = [...namesAfter]
    .map((name) => ({ name, before: failedShares(before, name), after: failedShares(after, name) }))
    .filter((each) => [...each.before, ...each.after].some((share) => share > 0));

  const all = [runSamples, ...stageSamples, ...failureSamples];
  const needed = runsNeeded(before.length, after.length, all.length);
  const pValues = all.map((each) => (needed === undefined ? rankTest(each.before, each.after) : 1));
  const passes = passHolm(pValues, ALPHA);
  const significant = new Set(all.filter((_, index) => passes[index]));
  const failures = failureSamples.map((each) => judgeFailures(each, significant.has(each), threshold));
  const anyFailsMore = failures.some(({ result, before, after }) => result !== 'small' && after > before);
  // When one stage fails, those that call it or are fed by it have less to do as well, so none counts as faster.
  const timeChange = (samples: Samples): Change => {
    const change = judgeTime(samples, significant.has(samples), threshold);
    return anyFailsMore && change.result === 'faster' ? { ...change, result: 'failing' } : change;
  };
  const run = timeChange(runSamples);
  const stages = stageSamples.map(timeChange);
  const slower = [run, ...stages].some(({ result }) => result === 'slower');
  const isWorse = slower || failures.some(({ result }) => result === 'more');
  const close = [run, ...stages, ...failures].filter((_, index) => (pValues[index] ?? 1) <= CLOSE_P);
  const incomplete = [...before, ...after].filter(({ notes }) => notes.length > 0);
  return {
    runs: { before: before.length, after: after.length },
    threshold,
    runsNeeded: needed,
    run,
    countedBy:
      countedBy === undefined
        ? undefined
        : { name: countedBy, before: median(before.map(itemsOf)), after: median(after.map(itemsOf)) },
    stages,
    failures,
    untimed: common.filter((name) => !stages.some((stage) => stage.name === name)),
    added: [...namesAfter].filter((name) => !namesBefore.has(name)),
    gone: [...namesBefore].filter((name) => !namesAfter.has(name)),
    cause: slower ? findCause({ before, after, itemsOf, run, stages, threshold }) : undefined,
    isWorse,
    isCloseCall: !isWorse && close.some(mayBeWorse),
    incompleteRuns: incomplete.length,
    incompleteNotes: incomplete[0]?.notes ?? [],
  };
}

/** Whether a row got worse by more than the threshold, but the runs do not tell that from noise. */
export function mayBeWorse(row: Change | FailureChange): boolean {
  return row.result === 'unsure' && ('afterMs' in row ? row.afterMs > row.beforeMs : row.after > row.before);
}

function judgeTime({ name, itemsName, before, after }: Samples, significant: boolean, threshold: number): Change {
  const [beforeMs, afterMs] = [median(before), median(after)];
  const direction = afterMs > beforeMs ? 'slower' : 'faster';
  const matters = Math.abs(afterMs - beforeMs) > beforeMs * threshold;
  return { name, itemsName, beforeMs, afterMs, result: !matters ? 'small' : significant ? direction : 'unsure' };
}

function judgeFailures(samples: Omit<Samples, 'itemsName'>, significant: boolean, threshold: number): FailureChange {
  // Equal medians would hide failures that happen in fewer than half of the runs.
  const typical = median(samples.before) === median(samples.after) ? mean : median;
  const [before, after] = [typical(samples.before), typical(samples.after)];
  const direction = after > before ? 'more' : 'fewer';
  const matters = Math.abs(after - before) > before * threshold;
  return { name: samples.name, before, after, result: !matters ? 'small' : significant ? direction : 'unsure' };
}

function runsNeeded(before: number, after: number, tests: number): number | undefined {
  // One run says nothing of how much its side varies, however many the other side has.
  if (Math.min(before, after) > 1 && leastPValue(before, after) * tests <= ALPHA) return undefined;
  let runs = 2;
  while (leastPValue(runs, runs) * tests > ALPHA) runs++;
  return runs;
}

/**
 * The stage whose items stand for the work of a run, so that a larger input is no slowdown. Of the outermost stages,
 * it is the one whose count changed by the median factor: a single stage may start to batch, or run once at the start.
 */
function workloadStage(before: Runs, after: Runs, names: readonly string[]): string | undefined {
  const runs = [...before, ...after];
  const counted = names.filter((name) => runs.every((run) => itemsIn(run, name) > 0));
  const outermost = counted.filter((name) => runs.every(({ stages }) => stages.get(name)?.inner === false));
  const typical = (side: Runs, name: string): number => median(side.map((run) => itemsIn(run, name)));
  const candidates = (outermost.length > 0 ? outermost : counted).map((name) => ({
    name,
    items: typical(after, name),
    change: Math.abs(Math.log(typical(after, name) / typical(before, name))),
  }));
  const middle = candidates.map(({ change }) => change).sort((a, b) => a - b)[(candidates.length - 1) >> 1];
  const atMiddle = candidates.filter(({ change }) => change === middle);
  return (atMiddle.find(({ items }) => items > 1) ?? atMiddle[0])?.name;
}

interface Slowdown {
  readonly before: Runs;
  readonly after: Runs;
  readonly itemsOf: (run: RunFigures) => number;
  readonly run: Change;
  readonly stages: readonly Change[];
  readonly threshold: number;
}

/** Looks for the stage whose part of the run grew most. The others may be slower only because they wait for it. */
function findCause({ before, after, itemsOf, run, stages, threshold }: Slowdown): Cause {
  const perRunItem = (side: Runs, name: string, figure: 'partMs' | 'items'): number =>
    median(side.map((each) => (each.stages.get(name)?.[figure] ?? 0) / itemsOf(each)));
  const suspects = [...namesIn(after)]
    .map((name) => ({
      name,
      change: stages.find((stage) => stage.name === name),
      addedMs: perRunItem(after, name, 'partMs') - perRunItem(before, name, 'partMs'),
    }))
    .sort((a, b) => b.addedMs - a.addedMs);
  if (run.result === 'slower') {
    const [first] = suspects;
    const inStagesMs = suspects.reduce((sum, { addedMs }) => sum + Math.max(0, addedMs), 0);
    if (first === undefined || inStagesMs < (run.afterMs - run.beforeMs) / 2) return { kind: 'outside' };
    const { name, change } = first;
    if (!namesIn(before).has(name)) return { kind: 'new', name };
    const factor = perRunItem(after, name, 'items') / perRunItem(before, name, 'items');
    if (change?.result !== 'slower' && factor > 1 + threshold && Number.isFinite(factor)) {
      return { kind: 'more items', name, factor };
    }
    if (change?.result !== 'slower') return { kind: 'likely', name };
  }
  const stage = suspects.find(({ change }) => change?.result === 'slower')?.change;
  return stage === undefined ? { kind: 'outside' } : { kind: 'slower', stage };
}

function namesIn(runs: Runs): Set<string> {
  return new Set(runs.flatMap(({ stages }) => [...stages.keys()]));
}

function figuresIn(runs: Runs, name: string): StageFigures[] {
  return runs.flatMap(({ stages }) => stages.get(name) ?? []);
}

function itemsIn(run: RunFigures, name: string): number {
  return run.stages.get(name)?.items ?? 0;
}

function itemsNameOf(runs: Runs, name: string): string {
  return figuresIn(runs, name)[0]?.itemsName ?? 'items';
}

function msPerItem(runs: Runs, name: string): number[] {
  return figuresIn(runs, name).flatMap(({ ownMs, items }) => (items > 0 ? [ownMs / items] : []));
}

/** A run that lacks the stage has no failures in it, so a new stage that fails counts too. */
function failedShares(runs: Runs, name: string): number[] {
  return runs.map((run) => (run.stages.get(name)?.failed ?? 0) / (itemsIn(run, name) || 1));
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}
