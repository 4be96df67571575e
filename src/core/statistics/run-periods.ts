/** A stretch of wall time, and how much of it a stage was running. `busyMs` is less only where runs were joined. */
export type RunPeriod = [startEpochMs: number, lengthMs: number, busyMs: number];

/** The most periods that a stage or a merged snapshot keeps. */
export const MAX_PERIODS = 256;

/** Keeps periods that are in order within the limit, by joining neighbours. Their busy time stays exact. */
export function limitPeriods(periods: RunPeriod[]): RunPeriod[] {
  if (periods.length <= MAX_PERIODS) return periods;
  const joined = periods.flatMap((period, index) => {
    const next = periods[index + 1];
    return index % 2 === 1 ? [] : [next ? join(period, next) : period];
  });
  return limitPeriods(joined);
}

function join([start, , firstBusyMs]: RunPeriod, [secondStart, secondLengthMs, secondBusyMs]: RunPeriod): RunPeriod {
  const busyMs = firstBusyMs + secondBusyMs;
  return [start, Math.max(secondStart - start + secondLengthMs, busyMs), busyMs];
}

/** The parts of periods that lie after a moment of wall time. */
export function periodsAfter(periods: readonly RunPeriod[], epochMs: number): RunPeriod[] {
  return periods.flatMap(([start, lengthMs, busyMs]): RunPeriod[] => {
    const keptMs = lengthMs - Math.max(0, epochMs - start);
    return keptMs > 0 ? [[Math.max(start, epochMs), keptMs, busyMs * (keptMs / lengthMs)]] : [];
  });
}

/** The wall time in which at least one of some periods was running. */
export interface PeriodUnion {
  periods: RunPeriod[];
  busyMs: number;
  /** A joined period overlapped another, and no longer knows which of its moments were busy. */
  estimated: boolean;
}

/** Finds the wall time in which at least one of the periods was running. */
export function unitePeriods(periods: readonly RunPeriod[]): PeriodUnion {
  // Times since 1970 are too large to hold fractions of a microsecond, so the sweep counts from the first start.
  const origin = periods.reduce((earliest, [start]) => Math.min(earliest, start), Infinity);
  const edges = periods
    .filter(([, lengthMs]) => lengthMs > 0)
    // Copied, because periods are told apart by identity below, and one snapshot may be given twice.
    .map((period): RunPeriod => [...period])
    .flatMap((period) => [period[0] - origin, period[0] - origin + period[1]].map((at, side) => ({ at, period, side })))
    .sort((a, b) => a.at - b.at);

  const union: PeriodUnion = { periods: [], busyMs: 0, estimated: false };
  const joinedPeriods = new Set<RunPeriod>();
  let solidPeriods = 0;
  let solidUntil = NaN;
  let from = 0;
  for (const { at, period, side } of edges) {
    if (at > from && solidPeriods + joinedPeriods.size > 0) {
      const lengthMs = at - from;
      const busyMs = solidPeriods > 0 ? lengthMs : lengthMs * busyShare(joinedPeriods);
      if (joinedPeriods.size > 0 && solidPeriods + joinedPeriods.size > 1) union.estimated = true;
      const piece: RunPeriod = [origin + from, lengthMs, busyMs];
      const previous = solidPeriods > 0 && solidUntil === from ? union.periods.pop() : undefined;
      union.periods.push(previous ? [previous[0], previous[1] + lengthMs, previous[2] + lengthMs] : piece);
      union.busyMs += busyMs;
      if (solidPeriods > 0) solidUntil = at;
    }
    from = at;
    if (period[2] >= period[1]) solidPeriods += side === 0 ? 1 : -1;
    else if (side === 0) joinedPeriods.add(period);
    else joinedPeriods.delete(period);
  }
  return { ...union, periods: limitPeriods(union.periods) };
}

/** Takes the busy moments of joined periods to be independent of each other. */
function busyShare(periods: Iterable<RunPeriod>): number {
  let idleShare = 1;
  for (const [, lengthMs, busyMs] of periods) idleShare *= 1 - busyMs / lengthMs;
  return 1 - idleShare;
}
