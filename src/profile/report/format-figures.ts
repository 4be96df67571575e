import type { LatencyFigures } from '../../core/meters/report.js';
import { formatBytes } from '../../reporting/auto-units.js';
import { formatFixed, formatSignificant, formatWait } from '../../reporting/format-number.js';
import type { Profile, ProfileStage, StreamTimes } from '../profile.js';

const SUFFIXES = ['', 'k', 'M', 'G', 'T', 'P'];
const BYTES = 'bytes';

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
  return formatSignificant(rounded / 1000 ** power, 3) + (SUFFIXES[power] ?? '');
}

/** A count in full while that is short, and compact from ten million. */
export function formatCount(count: number): string {
  return count < 1e7 ? formatFixed(count) : formatCompact(count);
}

/** A percentile, if any calls ended. */
export function formatPercentile({ latency }: { latency?: LatencyFigures }, key: 'p50Ms' | 'p99Ms' | 'maxMs'): string {
  const ms = latency?.count === 0 ? undefined : latency?.[key];
  return typeof ms === 'number' ? formatWait(ms) : NO_FIGURE;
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

/** A number of items. Bytes get their unit, as in 44.1 MB, and other items are only counted. */
export function formatItems(count: number, itemsName: string): string {
  return itemsName === BYTES ? formatBytes(count) : formatCount(count);
}

/** A stage's items with their unit: 1,200 rows, 44.1 MB. */
export function formatStageItems(profile: Profile, stage: ProfileStage): string {
  return showsSizes(profile, stage) ? formatBytes(stage.items) : `${formatCount(stage.items)} ${stage.itemsName}`;
}

/** A stage's items for each second: 1.2k, 7.31 MB. */
export function formatRate(profile: Profile, stage: ProfileStage): string {
  return (showsSizes(profile, stage) ? formatBytes : formatCompact)(stage.ratePerSecond);
}

/** The columns that the text and the page both have: items, rate, p50, p99 and failures. */
export function formatColumns(profile: Profile, stage: ProfileStage): string[] {
  return [
    showsSizes(profile, stage) ? formatBytes(stage.items) : formatCount(stage.items),
    formatRate(profile, stage),
    formatPercentile(stage, 'p50Ms'),
    formatPercentile(stage, 'p99Ms'),
    formatCount(stage.failed),
  ];
}

/** The mean and the peak number of calls in progress, as in 7.5/50. A stage that had one at a time reads 1. */
export function formatConcurrency({ meanCalls, peakCalls = 0 }: ProfileStage): string {
  if (peakCalls === 0) return NO_FIGURE;
  const peak = formatCompact(peakCalls);
  if (peakCalls === 1 || !meanCalls) return peak;
  return `${formatCompact(Number(meanCalls.toFixed(meanCalls < 10 ? 1 : 0)))}/${peak}`;
}

/** A profile with no critical path may be one that an earlier release stored, which must count bytes as it did then. */
function showsSizes({ criticalPath }: Profile, { itemsName }: ProfileStage): boolean {
  return itemsName === BYTES && criticalPath !== undefined;
}
