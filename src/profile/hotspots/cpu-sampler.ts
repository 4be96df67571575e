import type { Profiler, Session } from 'node:inspector';
import { loadInspector } from './load-inspector.cjs';
import { sampleClock } from './sample-clock.js';

/** The samples of one stretch of a run, in V8's format. `startTime` is by `sampleClock`, in microseconds. */
export type CpuProfile = Pick<Profiler.Profile, 'nodes' | 'startTime' | 'samples' | 'timeDeltas'>;

/**
 * Sessions that sample nothing, kept for the next profile. To disconnect one, or to disable its Profiler domain, would
 * switch off precise coverage for the whole thread, and so spoil the program's own coverage report.
 */
const idleSessions: Session[] = [];

/** V8's sampling profiler for this thread, through an inspector session that opens no port. */
export class CpuSampler {
  readonly #session = idleSessions.pop() ?? openSession();

  /** V8 first lists all compiled code, which takes ten milliseconds in a small program and longer in a large one. */
  start(intervalMs: number): void {
    post(this.#session, 'Profiler.setSamplingInterval', { interval: intervalMs * 1000 });
    post(this.#session, 'Profiler.start');
  }

  stop(): CpuProfile {
    const before = sampleClock() * 1000;
    const { profile } = post(this.#session, 'Profiler.stop') as Profiler.StopReturnType;
    // On some systems V8's clock has another origin than Node's.
    const sameClock = profile.endTime >= before && profile.endTime <= sampleClock() * 1000;
    return sameClock ? profile : { ...profile, startTime: profile.startTime + before - profile.endTime };
  }

  /** Call this once, after the last `stop`. */
  release(): void {
    idleSessions.push(this.#session);
  }
}

function openSession(): Session {
  const session = new (loadInspector().Session)();
  session.connect();
  post(session, 'Profiler.enable');
  return session;
}

/** A session with its own thread answers before `post` returns. */
function post(session: Session, method: string, parameters: object = {}): unknown {
  const replies: [error: Error | null, result: unknown][] = [];
  session.post(method, parameters, (error, result) => replies.push([error, result]));
  const [error, result] = replies[0] ?? [new Error(`${method} got no answer`)];
  if (error) throw error;
  return result;
}
