import type { Recording } from './recording/recorder.js';
import type { StageRecord } from './recording/stage-record.js';
import type { Figures, StageFigures } from './verdict/figures.js';

/** Takes from a recording the plain figures that its verdict goes by. */
export function toFigures({ wallMs, measuredMs, records, holdUps, loop }: Recording): Figures {
  const namesOf = (others: Iterable<StageRecord>): string[] => [...others].map(({ name }) => name);
  const stages = records.map((record, index): StageFigures => {
    const { name, calls, endedCalls, fastestOwnMs, isLazy, active, self, stream } = record;
    const account = loop?.accounts[index];
    const crowding = record.crowding.figures();
    return {
      name,
      calls,
      endedCalls,
      callsInProgress: active.count,
      peakCalls: active.peak,
      activeMs: active.coveredMs,
      selfMs: self.coveredMs,
      summedOwnMs: self.summedMs,
      fastestOwnMs,
      pairs: holdUps.pairsOf(record),
      ...(crowding && { crowding }),
      isLazy,
      callers: namesOf(record.callers.keys()),
      ...(stream && { stream: { ...stream.figures(wallMs), feeders: namesOf(record.feeders) } }),
      ...(account && { loop: account }),
    };
  });
  return { wallMs, measuredMs, stages, ...(loop && { loop: loop.figures }) };
}
