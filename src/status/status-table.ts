import type { RecentFigures, StageSnapshot } from '../core/snapshots/snapshot.js';
import { formatCompact, formatCount, formatPercentile, NO_FIGURE } from '../profile/report/format-figures.js';
import { plainText } from '../reporting/plain-text.js';
import type { StatusReading } from './read-status.js';

/** The headings of a row's `figures`. */
export const STATUS_COLUMNS: readonly string[] = ['rate/s', 'p50', 'p99', 'failed', 'in flight', 'total'];

/** Explains why a table is empty, or why its stages fall idle. */
export const MEASURING_OFF = 'Measuring is off, by SINKMETER=off or enabled: false. No call is recorded.';

const NO_STAGES = 'Nothing has been measured yet. Put @Throughput or @Latency on a method, and call it.';

/** One stage in the table. */
export interface StatusRow {
  readonly stage: StageSnapshot;
  /** The stage's name, safe to print, with the marks that the table's notes explain. */
  readonly label: string;
  readonly figures: readonly string[];
  readonly failing: boolean;
  /** Nothing finished in the last minute, and nothing is in flight. */
  readonly idle: boolean;
}

/** What the text, the live table and the page all show. */
export interface StatusTable {
  /** How many stages there are, and which period the figures cover. With no rows, why there are none. */
  readonly title: string;
  /** The busiest stage comes first, and idle ones last. */
  readonly rows: readonly StatusRow[];
  readonly notes: readonly string[];
}

type PeriodFigures = Partial<Pick<RecentFigures, 'ratePerSecond' | 'failed' | 'latency'>>;

/** Picks, orders and formats a snapshot's figures. */
export function statusTable({ snapshot: { stages }, measuringOff }: Omit<StatusReading, 'progress'>): StatusTable {
  if (stages.length === 0) return { title: measuringOff ? MEASURING_OFF : NO_STAGES, rows: [], notes: [] };
  const anyRecent = stages.some(({ recent }) => recent !== undefined);
  const isMarkedLifetime = (stage: StageSnapshot): boolean => anyRecent && !stage.recent && totalOf(stage) > 0;
  const rows = stages.map((stage) => rowOf(stage, isMarkedLifetime(stage))).sort(busiestFirst);
  const idle = rows.filter((row) => row.idle).length;
  const count = `${formatCount(rows.length)} ${rows.length === 1 ? 'stage' : 'stages'}`;
  const period = anyRecent ? 'of the last minute' : 'since the start';
  return {
    title: `${count}${idle > 0 ? `, ${formatCount(idle)} idle` : ''}. Rates, percentiles and failures ${period}.`,
    rows,
    notes: [
      ...(measuringOff ? [MEASURING_OFF] : []),
      ...(stages.some(isMarkedLifetime) ? ['* Since the start: the snapshot has no recent figures for it.'] : []),
      ...(stages.some(({ estimated }) => estimated)
        ? ['~ Estimated, from a sample of calls or from merged runs.']
        : []),
    ],
  };
}

/** The items that a stage has processed, or the calls that it has timed if it measures only latency. */
export function totalOf({ throughput, latency }: StageSnapshot): number {
  return throughput?.processed ?? latency?.count ?? 0;
}

function rowOf(stage: StageSnapshot, markedLifetime: boolean): StatusRow {
  const { name, recent, throughput, estimated } = stage;
  const { ratePerSecond, failed, latency } = periodOf(stage);
  // A rate needs some time to have passed, and the 0 that stands for none would be a wrong figure here.
  const rateUnknown =
    ratePerSecond === undefined || (ratePerSecond === 0 && ((recent ?? throughput)?.processed ?? 0) > 0);
  const recentWork = recent && recent.processed + recent.failed + (latency?.count ?? 0) + (throughput?.inFlight ?? 0);
  return {
    stage,
    label: plainText(name) + (markedLifetime ? ' *' : '') + (estimated ? ' ~' : ''),
    figures: [
      rateUnknown ? NO_FIGURE : formatCompact(ratePerSecond),
      formatPercentile({ latency }, 'p50Ms'),
      formatPercentile({ latency }, 'p99Ms'),
      failed === undefined ? NO_FIGURE : formatCount(failed),
      throughput === undefined ? NO_FIGURE : formatCount(throughput.inFlight),
      formatCount(totalOf(stage) + (throughput?.failed ?? 0)),
    ],
    failing: (failed ?? 0) > 0,
    idle: recentWork === 0,
  };
}

/** The last minute, or the stage's whole life in a snapshot that has no recent figures. */
function periodOf({ recent, throughput, latency }: StageSnapshot): PeriodFigures {
  return recent ?? { ...throughput, ...(latency && { latency }) };
}

/** By the time spent in calls and then by rate, which also puts a caller above the stages that it awaits. */
function busiestFirst(first: StatusRow, second: StatusRow): number {
  const [a, b] = [periodOf(first.stage), periodOf(second.stage)];
  return (
    Number(first.idle) - Number(second.idle) ||
    (b.latency?.sumMs ?? 0) - (a.latency?.sumMs ?? 0) ||
    (b.ratePerSecond ?? 0) - (a.ratePerSecond ?? 0)
  );
}
