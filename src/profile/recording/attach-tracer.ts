import type { Scope, ProfiledCall, ProfiledStream, Trace, Tracer } from '../../core/recording/tracer.js';
import type { StageTable } from '../../core/stages/stage-table.js';
import { shared } from '../../platform/shared-state.js';
import { hooksSurviveStackOverflow } from '../../platform/stack-overflow.js';
import { asyncHooksRun } from './stored-contexts.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    tracers?: WeakMap<StageTable, readonly Tracer[]>;
    warnedOfStackOverflow?: true;
  }
}

const attached = (shared.tracers ??= new WeakMap());

/** Has a tracer follow a registry's stages, beside any others that do. Gives the function that takes it away. */
export function attachTracer(table: StageTable, tracer: Tracer): () => void {
  warnOfStackOverflow(table);
  const set = (tracers: readonly Tracer[]): void => {
    attached.set(table, tracers);
    table.tracer = tracers.length === 0 ? undefined : tracers.reduce(bothTracers);
  };
  set([...(attached.get(table) ?? []), tracer]);
  return (): void => {
    set(attached.get(table)!.filter((other) => other !== tracer));
  };
}

/** A profile cannot do without its async hook, so on a Node where that is a risk, it says so once. */
function warnOfStackOverflow({ outputs }: StageTable): void {
  if (shared.warnedOfStackOverflow === true || hooksSurviveStackOverflow() || !asyncHooksRun()) return;
  shared.warnedOfStackOverflow = true;
  const text =
    `While a profile runs on Node ${process.versions.node}, a stack overflow ends the process with exit code 7, even ` +
    'if the program catches it. Node 20.20, 22.22, 24.13 and 25.3 mend that';
  outputs.notify({ type: 'problem', text });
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
