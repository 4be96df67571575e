import { processWide } from '../../tracking/process-wide.js';
import type { StageTable } from '../../tracking/stage-table.js';
import type { Span, Trace, Tracer } from '../../tracking/tracer.js';

const attached = processWide('tracers', () => new WeakMap<StageTable, readonly Tracer[]>());

/** Has a tracer follow a registry's stages, beside any others that do. Gives the function that takes it away. */
export function attachTracer(table: StageTable, tracer: Tracer): () => void {
  const set = (tracers: readonly Tracer[]): void => {
    attached.set(table, tracers);
    table.tracer = tracers.length === 0 ? undefined : tracers.reduce(bothTracers);
  };
  set([...(attached.get(table) ?? []), tracer]);
  return (): void => {
    set(attached.get(table)!.filter((other) => other !== tracer));
  };
}

function bothTracers(first: Tracer, second: Tracer): Tracer {
  return { follow: (source) => bothTraces(first.follow(source), second.follow(source)) };
}

function bothTraces(first: Trace, second: Trace): Trace {
  return {
    open: (now) => bothSpans(first.open(now), second.open(now)),
    count(items, failed): void {
      first.count(items, failed);
      second.count(items, failed);
    },
    time(ms): void {
      first.time(ms);
      second.time(ms);
    },
  };
}

function bothSpans(first: Span, second: Span): Span {
  return {
    inside: (work) => first.inside(() => second.inside(work)),
    outside: (work) => first.outside(() => second.outside(work)),
    suspend(): void {
      first.suspend();
      second.suspend();
    },
    resume(): void {
      first.resume();
      second.resume();
    },
    end(items, failed): number {
      first.end(items, failed);
      return second.end(items, failed);
    },
  };
}
