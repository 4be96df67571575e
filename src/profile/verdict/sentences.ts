import { formatFixed } from '../../reporting/format-number.js';
import type { CriticalPath } from '../profile.js';
import { formatShare, shareOf } from '../report/format-figures.js';
import type { Cause } from './cause.js';
import type { Prospect } from './prospects.js';

/** What the shares are of, as a sentence names it. */
export function wholeOf({ of }: CriticalPath): string {
  return of === 'run' ? 'the run' : 'a call';
}

/** Says why a stage is slow, what would help, and by how much. */
export function causeSentences(cause: Cause, prospect: Prospect, path: CriticalPath, busyShare: number): string {
  const whole = wholeOf(path);
  const shortens = `would shorten ${whole} by about ${formatShare(prospect.ifHalved)}.`;
  if (cause.kind === 'concurrency') {
    const { places } = cause;
    const busy = busyShare >= 0.9 ? ' and is never idle' : ', back to back';
    if (places === undefined) return `Its calls wait in a queue. Twice as fast, or twice as many at once, ${shortens}`;
    const [now, more] = places === 1 ? ['one call', 'two'] : [`${formatFixed(places)} calls`, formatFixed(2 * places)];
    return `It takes ${now} at a time${busy}. Twice as fast, or ${more} at once, ${shortens}`;
  }
  const { computingMs, waitingMs } = prospect.times;
  if (cause.kind === 'computing') {
    const share = formatShare(shareOf(computingMs, path.totalMs));
    return `Its code holds the thread for ${share} of ${whole}, so do less work there or move it to a worker thread. Twice as fast ${shortens}`;
  }
  if (prospect.account.keepsPace) return `It keeps a fixed pace, as a rate limiter does. Twice the rate ${shortens}`;
  const share = formatShare(shareOf(waitingMs, path.totalMs));
  return `It waits for ${share} of ${whole}, so make fewer calls, overlap them, or speed up what it waits for. Twice as fast ${shortens}`;
}

/** Says the most that could be gained, and what stands in the way of more. */
export function limitSentence({ ifFree, share }: Prospect, next: string | undefined): string {
  const most = formatShare(ifFree);
  if (next !== undefined) return `Past ${most}, ${next} limits it.`;
  return ifFree < share / 2
    ? `Past ${most}, other work or unmeasured waits seem to limit it.`
    : `The most to gain is ${most}.`;
}

/** Divides the time that belongs to no stage, largest part first. */
export function outsideParts({ totalMs, outsideComputingMs, outsideWaitingMs, gcMs }: CriticalPath): string {
  const parts: [string, number][] = [
    ['computing', outsideComputingMs],
    ['waiting', outsideWaitingMs],
    ['in garbage collection', gcMs],
  ];
  return listOf(
    parts
      .filter(([, ms]) => ms >= totalMs * 0.02)
      .sort((a, b) => b[1] - a[1])
      .map(([what, ms]) => `${formatShare(shareOf(ms, totalMs))} ${what}`),
  );
}

export function listOf(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.slice(-1).join('')}`;
}
