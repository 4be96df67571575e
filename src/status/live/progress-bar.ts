import { widthOf } from '../../profile/text/columns.js';
import { formatItems, shareOf } from '../../profile/report/format-figures.js';
import { formatWait } from '../../reporting/format-number.js';
import { plainText } from '../../reporting/plain-text.js';
import type { Progress } from '../read-status.js';

const WIDEST_BAR = 24;
const NARROWEST_BAR = 6;

/** Rounded down, so that only a finished run reads 100%. */
export function percentDone({ done, total }: Progress): string {
  return `${String(total > 0 ? Math.floor((done * 100) / total) : 100)}%`;
}

/** For example `1,200 of 5,000 rows, 38 s left`. */
export function describeProgress(progress: Progress): string {
  const { done, total, itemsName } = progress;
  const unit = itemsName === 'bytes' ? '' : ` ${plainText(itemsName)}`;
  return [`${formatItems(done, itemsName)} of ${formatItems(total, itemsName)}${unit}`, ...timeLeft(progress)].join(
    ', ',
  );
}

/** A bar with its figures. Where the width is too small for the counts, it keeps the time left. */
export function progressBar(progress: Progress, width: number): string {
  const length = Math.max(NARROWEST_BAR, Math.min(WIDEST_BAR, Math.floor(width / 3)));
  const filled = Math.floor((progress.total > 0 ? shareOf(progress.done, progress.total) : 1) * length);
  const bar = `${'█'.repeat(filled).padEnd(length, '░')} ${percentDone(progress).padStart(4)}`;
  const full = `${bar}  ${describeProgress(progress)}`;
  return widthOf(full) <= width ? full : [bar, ...timeLeft(progress)].join('  ');
}

function timeLeft({ done, total, leftMs }: Progress): string[] {
  if (leftMs === undefined || done >= total) return [];
  return [`${formatWait(Math.max(1, Math.round(leftMs / 1000)) * 1000)} left`];
}
