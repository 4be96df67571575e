import { Tally } from '../core/instances/tally.js';
import type { Stage } from '../core/stages/stage.js';
import { hasMethods, isObject } from '../platform/value-tests.js';
import { holdReports } from './disposal.js';
import { stagesOf } from './flush.js';
import { lifecycleOf } from './lifecycle.js';

interface NodeStream {
  prependOnceListener(event: 'close' | 'finish', listener: () => void): unknown;
  _writableState?: { errored?: unknown; error?: unknown };
}

/** Whether a value is a Node stream, told without importing `node:stream`. */
export function isNodeStream(value: unknown): value is NodeStream {
  // `in` comes first, because a strict proxy throws when a member that it lacks is read.
  if (!isObject(value) || !('_writableState' in value || '_readableState' in value)) return false;
  return hasMethods(value, 'prependOnceListener');
}

/** Has a stream report when it closes, ahead of the listeners that resume its user's code. */
export function reportOnClose(stream: NodeStream): void {
  const lifecycle = lifecycleOf(stream);
  if (lifecycle.reportsOnClose) return;
  lifecycle.reportsOnClose = true;
  // Every Transform has a `_final`, which does work only by its `_flush`.
  if (hasMethods(stream, '_transform' in stream ? '_flush' : '_final')) {
    stream.prependOnceListener('finish', countLastFlush.bind(undefined, stream));
  }
  stream.prependOnceListener('close', () => {
    const counted = countedBy(stream);
    const reportSum = sumOfWrites(counted);
    // Node keeps the error under the first name, and streamx under the second.
    const error = stream._writableState?.errored ?? stream._writableState?.error;
    const [failedStage] = [...counted].find(([, { processed }]) => error && processed > 0) ?? [];
    holdReports(stream)();
    reportSum?.();
    const outcome = 'what it counted as processed may not have arrived';
    failedStage?.notify({ type: 'fault', source: 'The stream', outcome, fault: error });
  });
}

/** The stages in which a stream has finished items since its last report. */
function countedBy(stream: object): Map<Stage, Tally> {
  const counted = new Map<Stage, Tally>();
  for (const stage of stagesOf(stream)) {
    const tally = lifecycleOf(stream).tallies.current(stage);
    if (tally !== undefined && tally.processed + tally.failed > 0) counted.set(stage, tally);
  }
  return counted;
}

/** A stream may hold all that it was given until its `_final`, so its rate is over the time until that has ended. */
function countLastFlush(stream: object): void {
  for (const [stage, tally] of countedBy(stream)) {
    const now = stage.timeline.now();
    stage.throughput?.workedUntil(now);
    tally.finish(0, 0, now);
  }
}

/** Node divides a stream's chunks between `_write` and `_writev`. Gives the function that reports their sum, if both had some. */
function sumOfWrites(counted: ReadonlyMap<Stage, Tally>): (() => void) | undefined {
  const [single] = [...counted.keys()].filter(({ name }) => name.endsWith('._write'));
  const parts = [...counted].filter(([stage]) => stage === single || stage.name === `${single?.name ?? ''}v`);
  if (single?.throughput === undefined || parts.length < 2) return undefined;
  const reading = Tally.readItems(
    parts.map(([, tally]) => tally),
    {
      startedAt: Math.min(...parts.map(([{ throughput }]) => throughput?.startedAt ?? Infinity)),
      endedAt: single.throughput.endedAt,
    },
    single.throughput.total,
  );
  return (): void => {
    single.sendReport('throughput', { ...reading, name: single.name.slice(0, -'._write'.length) });
  };
}
