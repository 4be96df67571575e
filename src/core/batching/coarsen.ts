import type { AcceptedItems } from './accepted-items.js';

/**
 * Joins records that are near each other in a queue, until there are at most `limit` or no more can be joined. The items
 * of a joined record share their mean start time, and every series keeps its exact count.
 */
export function coarsen(queue: readonly AcceptedItems[], limit: number): AcceptedItems[] {
  let records = queue.filter(({ count }) => count > 0);
  const items = records.reduce((sum, { count }) => sum + count, 0);
  // By items and not by records, so that the oldest records do not swallow ever more of the queue.
  for (let stretch = Math.ceil(items / limit); records.length > limit && stretch < 2 * items; stretch *= 2) {
    records = joinWithin(records, stretch);
  }
  return records;
}

function joinWithin(records: readonly AcceptedItems[], stretch: number): AcceptedItems[] {
  const kept: AcceptedItems[] = [];
  const open = new Map<unknown, AcceptedItems>();
  let items = 0;
  for (const record of records) {
    if (items + record.count > stretch) {
      open.clear();
      items = 0;
    }
    items += record.count;
    const key = record.series.items ?? record.series.duration;
    const first = open.get(key);
    if (first !== undefined && canJoin(first, record)) {
      join(first, record);
    } else {
      open.set(key, record);
      kept.push(record);
    }
  }
  return kept;
}

function canJoin(first: AcceptedItems, second: AcceptedItems): boolean {
  const keys = ['probe', 'retries', 'abandoned', 'upstream'] as const;
  if (first.canStillFail || second.canStillFail) return false;
  return first.series.duration === second.series.duration && keys.every((key) => first[key] === second[key]);
}

/** Under `sampleEvery`, a record with no start time joins without giving one, and a joined record is timed as its first. */
function join(first: AcceptedItems, second: AcceptedItems): void {
  first.count += second.count;
  if (!Number.isNaN(second.startedAt))
    first.startedAt += ((second.startedAt - first.startedAt) * second.count) / first.count;
}
