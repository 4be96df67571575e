import { AsyncResource } from 'node:async_hooks';
import { performance } from 'node:perf_hooks';
import { GCProfiler } from 'node:v8';

/**
 * What an async resource's callback means for the critical path.
 * - `continuation`: a promise's reaction or the like. It goes on with the turn of the event loop that is under way.
 * - `scope`: an `AsyncResource`, which a library uses to restore a context inside some other callback.
 * - `timer`, `immediate`, `poolRequest`: one wait, which began when the resource was made.
 * - `request`: an HTTP request has come to a server.
 * - `socket`: a socket or a port. What it brings is either a reply or new work.
 * - `handle`: any other I/O, which brings only replies.
 */
export type ResourceKind =
  'continuation' | 'scope' | 'timer' | 'immediate' | 'poolRequest' | 'request' | 'socket' | 'handle';

/** The members of Node's timers and handles that are read. */
export interface Resource {
  readonly _idleTimeout?: number;
  readonly _repeat?: number | null;
  readonly _destroyed?: boolean;
  readonly hasRef?: () => boolean;
  readonly bytesWritten?: number;
  /** An HTTP agent puts a wrapper around the handle of a socket that it uses again. */
  readonly handle?: { readonly bytesWritten?: number };
  readonly fd?: number;
}

/** What the critical path needs to know of the event loop. Tests put a simulated one in its place. */
export interface EventLoop {
  /** @param type what `async_hooks` calls the resource. It is unknown for one that is older than the profile. */
  kindOf(resource: object, type: string | undefined): ResourceKind;
  /** How long the loop has slept so far. */
  idleMs(): number;
  /** How many times the loop has gone round, where Node tells. */
  iterations(): number | undefined;
  /** The lengths of the pauses for garbage collection since this was last asked. */
  takeGcPauses(): number[];
  close(): void;
}

const KINDS = new Map<string, ResourceKind>();
for (const [kind, names] of Object.entries({
  continuation: 'PROMISE Promise TickObject Microtask Object',
  // A session of the inspector in this process calls back in the middle of other code.
  scope: 'INSPECTORJSBINDING',
  timer: 'Timeout',
  immediate: 'Immediate',
  poolRequest:
    'FSREQCALLBACK FSREQPROMISE FILEHANDLECLOSEREQ GETADDRINFOREQWRAP GETNAMEINFOREQWRAP PBKDF2REQUEST SCRYPTREQUEST ' +
    'ARGON2REQUEST RANDOMBYTESREQUEST RANDOMPRIMEREQUEST CHECKPRIMEREQUEST KEYGENREQUEST KEYPAIRGENREQUEST ' +
    'KEYEXPORTREQUEST CIPHERREQUEST DERIVEBITSREQUEST HASHREQUEST SIGNREQUEST VERIFYREQUEST',
  request: 'HTTPINCOMINGMESSAGE HTTPServerAsyncResource',
  socket: 'TCPWRAP TCP TLSWRAP TLSWrap PIPEWRAP Pipe UDPWRAP UDP MESSAGEPORT MessagePort HTTP2SESSION Http2Session',
})) {
  for (const name of names.split(' ')) KINDS.set(name, kind as ResourceKind);
}

/** Node's own event loop. Close it after use, because it listens to the garbage collector. */
export function openEventLoop(): EventLoop {
  const timing: { idleTime: number; uvMetricsInfo?: { loopCount: number } } = performance.nodeTiming;
  // A PerformanceObserver would hear of a pause only in a later turn, which a synchronous program never reaches.
  const collector = new GCProfiler();
  collector.start();
  return {
    kindOf(resource, type): ResourceKind {
      const kind = KINDS.get(type ?? (resource as { constructor?: { name: string } }).constructor?.name ?? '');
      if (kind === undefined) return resource instanceof AsyncResource ? 'scope' : 'handle';
      return kind;
    },
    idleMs: () => timing.idleTime,
    iterations: () => timing.uvMetricsInfo?.loopCount,
    takeGcPauses(): number[] {
      const { statistics } = collector.stop();
      collector.start();
      return statistics.map(({ cost }) => cost / 1000);
    },
    close(): void {
      collector.stop();
    },
  };
}
