/** A stretch of wall time, and how much of it a stage was running. `busyMs` is less only where runs were joined. */
export type RunSpan = [startEpochMs: number, lengthMs: number, busyMs: number];

/** The most spans that a stage or a merged snapshot keeps. */
export const MAX_SPANS = 256;

/** Keeps spans that are in order within the limit, by joining neighbours. Their busy time stays exact. */
export function limitSpans(spans: RunSpan[]): RunSpan[] {
  if (spans.length <= MAX_SPANS) return spans;
  const joined = spans.flatMap((span, index) => {
    const next = spans[index + 1];
    return index % 2 === 1 ? [] : [next ? join(span, next) : span];
  });
  return limitSpans(joined);
}

function join([start, , firstBusyMs]: RunSpan, [secondStart, secondLengthMs, secondBusyMs]: RunSpan): RunSpan {
  const busyMs = firstBusyMs + secondBusyMs;
  return [start, Math.max(secondStart - start + secondLengthMs, busyMs), busyMs];
}

/** The parts of spans that lie after a moment of wall time. */
export function spansAfter(spans: readonly RunSpan[], epochMs: number): RunSpan[] {
  return spans.flatMap(([start, lengthMs, busyMs]): RunSpan[] => {
    const keptMs = lengthMs - Math.max(0, epochMs - start);
    return keptMs > 0 ? [[Math.max(start, epochMs), keptMs, busyMs * (keptMs / lengthMs)]] : [];
  });
}

/** The wall time in which at least one of some spans was running. */
export interface SpanUnion {
  spans: RunSpan[];
  busyMs: number;
  /** A joined span overlapped another, and no longer knows which of its moments were busy. */
  estimated: boolean;
}

/** Finds the wall time in which at least one of the spans was running. */
export function uniteSpans(spans: readonly RunSpan[]): SpanUnion {
  // Times since 1970 are too large to hold fractions of a microsecond, so the sweep counts from the first start.
  const origin = spans.reduce((earliest, [start]) => Math.min(earliest, start), Infinity);
  const edges = spans
    .filter(([, lengthMs]) => lengthMs > 0)
    // Copied, because spans are told apart by identity below, and one snapshot may be given twice.
    .map((span): RunSpan => [...span])
    .flatMap((span) => [span[0] - origin, span[0] - origin + span[1]].map((at, side) => ({ at, span, side })))
    .sort((a, b) => a.at - b.at);

  const union: SpanUnion = { spans: [], busyMs: 0, estimated: false };
  const joinedSpans = new Set<RunSpan>();
  let solidSpans = 0;
  let solidUntil = NaN;
  let from = 0;
  for (const { at, span, side } of edges) {
    if (at > from && solidSpans + joinedSpans.size > 0) {
      const lengthMs = at - from;
      const busyMs = solidSpans > 0 ? lengthMs : lengthMs * busyShare(joinedSpans);
      if (joinedSpans.size > 0 && solidSpans + joinedSpans.size > 1) union.estimated = true;
      const piece: RunSpan = [origin + from, lengthMs, busyMs];
      const previous = solidSpans > 0 && solidUntil === from ? union.spans.pop() : undefined;
      union.spans.push(previous ? [previous[0], previous[1] + lengthMs, previous[2] + lengthMs] : piece);
      union.busyMs += busyMs;
      if (solidSpans > 0) solidUntil = at;
    }
    from = at;
    if (span[2] >= span[1]) solidSpans += side === 0 ? 1 : -1;
    else if (side === 0) joinedSpans.add(span);
    else joinedSpans.delete(span);
  }
  return { ...union, spans: limitSpans(union.spans) };
}

/** Takes the busy moments of joined spans to be independent of each other. */
function busyShare(spans: Iterable<RunSpan>): number {
  let idleShare = 1;
  for (const [, lengthMs, busyMs] of spans) idleShare *= 1 - busyMs / lengthMs;
  return 1 - idleShare;
}
