import type { Scope, ProfiledCall, ProfiledStream, Trace, Tracer } from '../../core/recording/tracer.js';
import type { StageTable } from '../../core/stages/stage-table.js';
import { shared } from '../../platform/shared-state.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    tracers?: WeakMap<StageTable, readonly Tracer[]>;
  }
}

const attached = (shared.tracers ??= new WeakMap());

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
    open: (now) => bothCalls(first.open(now), second.open(now)),
    openStream: () => bothStreams(first.openStream(), second.openStream()),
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

function bothScopes(first: Scope, second: Scope): Scope {
  return {
    inside: (work) => first.inside(() => second.inside(work)),
    outside: (work) => first.outside(() => second.outside(work)),
  };
}

function bothCalls(first: ProfiledCall, second: ProfiledCall): ProfiledCall {
  return {
    ...bothScopes(first, second),
    enter(): void {
      first.enter();
      second.enter();
    },
    leave(result): void {
      second.leave(result);
      first.leave(result);
    },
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

function bothStreams(first: ProfiledStream, second: ProfiledStream): ProfiledStream {
  const streams = [first, second];
  return {
    ...bothScopes(first, second),
    change(state, wasBusy): void {
      for (const stream of streams) stream.change(state, wasBusy);
    },
    took(): void {
      for (const stream of streams) stream.took();
    },
    fedBy(stage, certain): void {
      for (const stream of streams) stream.fedBy(stage, certain);
    },
    end(): void {
      for (const stream of streams) stream.end();
    },
  };
}
