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
  /** - `small`: within the threshold. - `unsure`: over the threshold, but the runs do not tell it from noise. */
  readonly result: 'slower' | 'faster' | 'small' | 'unsure';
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
  /** The stage whose items the run's time is divided by. Absent if the time is that of the whole run. */
  readonly countedBy: string | undefined;
  readonly stages: readonly Change[];
  /** Stages that are on both sides, but have no time for each item on one or both. */
  readonly untimed: readonly string[];
  readonly added: readonly string[];
  readonly gone: readonly string[];
  /** Set when anything is slower. */
  readonly cause: Cause | undefined;
  /** Nothing is slower, but more runs may well show that something is. */
  readonly isCloseCall: boolean;
  readonly incompleteRuns: number;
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
  const runSamples: Samples = {
    name: 'run',
    itemsName: countedBy === undefined ? 'runs' : itemsNameOf(after, countedBy),
    before: before.map((run) => run.wallMs / itemsOf(run)),
    after: after.map((run) => run.wallMs / itemsOf(run)),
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

  const all = [runSamples, ...stageSamples];
  const needed = runsNeeded(before.length, after.length, all.length);
  const pValues = all.map((each) => (needed === undefined ? rankTest(each.before, each.after) : 1));
  const significant = passHolm(pValues, ALPHA);
  const run = judge(runSamples, significant[0] === true, threshold);
  const stages = stageSamples.map((each, index) => judge(each, significant[index + 1] === true, threshold));
  const slower = [run, ...stages].some(({ result }) => result === 'slower');
  const close = [run, ...stages].filter((_, index) => (pValues[index] ?? 1) <= CLOSE_P);
  return {
    runs: { before: before.length, after: after.length },
    threshold,
    runsNeeded: needed,
    run,
    countedBy,
    stages,
    untimed: common.filter((name) => !stages.some((stage) => stage.name === name)),
    added: [...namesAfter].filter((name) => !namesBefore.has(name)),
    gone: [...namesBefore].filter((name) => !namesAfter.has(name)),
    cause: slower ? findCause({ before, after, itemsOf, run, stages, threshold }) : undefined,
    isCloseCall: !slower && close.some(({ result, beforeMs, afterMs }) => result === 'unsure' && afterMs > beforeMs),
    incompleteRuns: [...before, ...after].filter(({ incomplete }) => incomplete).length,
  };
}

function judge({ name, itemsName, before, after }: Samples, significant: boolean, threshold: number): Change {
  const [beforeMs, afterMs] = [median(before), median(after)];
  const direction = afterMs > beforeMs ? 'slower' : 'faster';
  const matters = Math.abs(afterMs - beforeMs) > beforeMs * threshold;
  return { name, itemsName, beforeMs, afterMs, result: !matters ? 'small' : significant ? direction : 'unsure' };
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

function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}
