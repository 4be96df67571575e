import type { LatencyFigures, Progress, Reading, ThroughputFigures } from '../core/meters/report.js';
import { type Settings, TIME_UNIT_MS } from '../core/meters/settings.js';
import { formatAmount, formatAutoRate, formatBytes, formatElapsed } from './auto-units.js';
import { formatDuration, formatFixed, formatRate, formatSignificant, formatWait } from './format-number.js';
import { plainText } from './plain-text.js';

/** Puts a reading into words. An interval's line describes the window, and any other describes the run. */
export function reportLine(name: string, reading: Reading, settings: Settings): string {
  const { figures, inFlight, sampled, progress, slowSuppressed = 0, notFollowed = 0 } = reading;
  const ofWindow = reading.reason === 'interval';
  const notes: string[] = [];
  let text: string;
  if (figures.kind === 'throughput') {
    const described = ofWindow ? figures.window : figures.run;
    text = (settings.timeUnit === 'auto' ? describeInAutoUnits : describeThroughput)(described, ofWindow, settings);
    const formatCount = settings.timeUnit === 'auto' && settings.itemsName === 'bytes' ? formatBytes : formatFixed;
    if (described.failed > 0) notes.push(`${formatCount(described.failed)} failed`);
    if (inFlight > 0) notes.push(`${formatCount(inFlight)} in flight`);
    if (progress) notes.push(...describeProgress(progress));
    if (sampled) notes.push('time estimated from a sample');
  } else {
    const period = ofWindow ? ` in the last ${formatWait(figures.window.elapsedMs)}` : '';
    text = describeLatency(ofWindow ? figures.window : figures.run, period);
    if (sampled) notes.push(`a sample of about 1 call in ${formatFixed(settings.sampleEvery)}`);
  }
  if (slowSuppressed > 0) notes.push(`${formatFixed(slowSuppressed)} more slow since the last warning`);
  if (notFollowed > 0) notes.push(`${formatCalls(notFollowed)} not followed`);
  return plainText(`[${name}] ${text}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`);
}

function describeThroughput({ count, elapsedMs }: ThroughputFigures, ofWindow: boolean, settings: Settings): string {
  const { action, itemsName, timeUnit } = settings;
  const elapsed = elapsedMs / TIME_UNIT_MS[timeUnit];
  const time = `${ofWindow ? 'the last ' : ''}${formatSignificant(elapsed, 3)} ${timeUnit}`;
  const rate = elapsed > 0 ? `${formatRate(count / elapsed)} ${itemsName}/${timeUnit}` : 'an unknown rate';
  return `${action} ${formatFixed(count)} ${itemsName} in ${time} at ${rate}`;
}

function describeInAutoUnits(figures: ThroughputFigures, ofWindow: boolean, settings: Settings): string {
  const { count, elapsedMs, ratePerSecond } = figures;
  const itemsName = settings.itemsName === 'bytes' ? undefined : settings.itemsName;
  const time = `${ofWindow ? 'the last ' : ''}${formatElapsed(elapsedMs)}`;
  const rate = elapsedMs > 0 ? formatAutoRate(ratePerSecond, itemsName) : 'an unknown rate';
  return `${settings.action} ${formatAmount(count, itemsName)} in ${time} at ${rate}`;
}

function describeProgress({ done, total, leftMs }: Progress): string[] {
  // Rounded down, so that only a finished run reads 100%.
  const share = `${String(Math.floor((done * 1000) / total) / 10)}% done`;
  return leftMs === undefined ? [share] : [share, `${formatWait(leftMs)} left`];
}

function formatCalls(count: number): string {
  return `${formatFixed(count)} ${count === 1 ? 'call' : 'calls'}`;
}

function describeLatency({ count, meanMs, p50Ms, p90Ms, p99Ms, maxMs }: LatencyFigures, period: string): string {
  const calls = `Latency of ${formatCalls(count)}${period}`;
  if (count === 0) return calls;
  const figures = Object.entries({ mean: meanMs, p50: p50Ms, p90: p90Ms, p99: p99Ms, max: maxMs });
  return `${calls}: ${figures.map(([label, ms]) => `${label} ${formatDuration(ms ?? 0)}`).join(', ')}`;
}
