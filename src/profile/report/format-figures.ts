import { formatFixed, formatSignificant, formatWait } from '../../reporting/format-number.js';
import type { ProfileStage, StreamTimes } from '../profile.js';

const SUFFIXES = ['', 'k', 'M', 'G', 'T', 'P'];

/** Stands for a figure that a stage does not have. */
export const NO_FIGURE = '-';

/** A part of a whole, from 0 to 1. It is 0 if there is no whole. */
export function shareOf(part: number, whole: number): number {
  return whole > 0 ? Math.min(1, part / whole) : 0;
}

/** A whole percentage that reads 0% only for nothing. */
export function formatShare(share: number): string {
  return share > 0 && share < 0.005 ? '<1%' : `${formatFixed(share * 100)}%`;
}

/** Three significant digits and a suffix: 42k, 1.25M. */
export function formatCompact(value: number): string {
  const rounded = Number(value.toPrecision(3));
  if (rounded >= 1e18 || (rounded > 0 && rounded < 0.001)) return rounded.toExponential(0);
  if (rounded < 1) return formatSignificant(rounded, 2);
  const power = Math.floor(Math.log10(rounded) / 3);
  return formatSignificant(rounded / 1000 ** power, 3) + SUFFIXES[power]!;
}

/** A count in full while that is short, and compact from ten million. */
export function formatCount(count: number): string {
  return count < 1e7 ? formatFixed(count) : formatCompact(count);
}

/** A stage's percentile, if any of its calls ended. */
export function formatPercentile({ latency }: ProfileStage, key: 'p50Ms' | 'p99Ms' | 'maxMs'): string {
  return latency.count === 0 ? NO_FIGURE : formatWait(latency[key]!);
}

/** Whether a stage has a self time. One that only counts items, or is handed its durations, has none. */
export function hasSelfTime({ calls, totalMs, stream }: ProfileStage): boolean {
  return totalMs > 0 || (calls > 0 && stream === undefined);
}

/** A monitor's shares of time: starved, busy and held back. */
export function streamShares({ starvedMs, busyMs, heldBackMs }: StreamTimes): [number, number, number] {
  const wholeMs = starvedMs + busyMs + heldBackMs;
  return [shareOf(starvedMs, wholeMs), shareOf(busyMs, wholeMs), shareOf(heldBackMs, wholeMs)];
}

/** The columns that both tables have: items, rate, p50, p99 and failures. */
export function formatColumns(stage: ProfileStage): string[] {
  return [
    formatCount(stage.items),
    formatCompact(stage.ratePerSecond),
    formatPercentile(stage, 'p50Ms'),
    formatPercentile(stage, 'p99Ms'),
    formatCount(stage.failed),
  ];
}
