import { hasMethods } from '../../platform/value-tests.js';
import { checkOptions, checkValue, type Rule, showValue } from '../../validation/check-options.js';
import { A_COUNT } from '../../validation/value-rules.js';
import { InFlight } from '../in-flight.js';
import { ManagedSink } from '../managed-sink.js';
import { nextTurn } from '../next-turn.js';
import type { ResultSink } from '../result-sink.js';

/** What `toPort` posts: the elements, then one of the two endings. */
export type PortMessage<T> = { type: 'element'; value: T } | { type: 'complete' } | { type: 'error'; error: unknown };

/** Options of `toPort`. */
export interface PortOptions {
  /**
   * Turns on back-pressure: the most elements that the receiver has not answered with `{ type: 'ack' }`. It may also
   * post `{ type: 'cancel' }` to cancel the source.
   * @default undefined, so that elements are posted as fast as they come
   */
  maxUnacknowledged?: number | undefined;
}

interface Port {
  postMessage(message: unknown): void;
}

type Emitter = Record<'on' | 'off', (event: string, listener: (event: unknown) => void) => unknown>;

const A_PORT: Rule = {
  expected: 'a MessagePort, or a Worker that has not exited',
  accepts: (value) => hasMethods(value, 'postMessage', 'on', 'off') && (value as { threadId?: number }).threadId !== -1,
};

/** Posts the elements and the ending to a `MessagePort` or a `Worker`, as `PortMessage`s. The port stays open. */
export function toPort<T>(port: Port, options?: PortOptions): ResultSink<T, void> {
  checkValue('toPort', 'the port', port, A_PORT);
  const { maxUnacknowledged } = checkOptions('toPort', options, { maxUnacknowledged: A_COUNT });
  const emitter = port as Port & Emitter;
  const post = (message: PortMessage<T>): void => {
    port.postMessage(message);
  };
  const unacknowledged = new InFlight();

  return new ManagedSink('toPort', ({ stop, fail }) => {
    const gone = (): void => {
      fail(new Error('toPort: the port closed or the worker exited before the source ended'));
    };
    const listeners = new Map<string, (event: unknown) => void>(
      Object.entries({ close: gone, exit: gone, error: fail }),
    );
    let listening = true;
    let acknowledged = false;
    const stopListening = (): void => {
      listening = false;
      for (const [event, listener] of listeners) emitter.off(event, listener);
    };
    // A 'message' listener takes messages that are waiting for the user's listener, and keeps the process alive.
    if (maxUnacknowledged !== undefined) {
      listeners.set('message', (reply) => {
        const type = (reply as { type?: unknown } | null | undefined)?.type;
        if (type === 'ack') {
          acknowledged = true;
          unacknowledged.ended();
        }
        if (type !== 'cancel') return;
        stopListening();
        unacknowledged.clear();
        stop();
      });
    }
    for (const [event, listener] of listeners) emitter.on(event, listener);
    if (hasClosed(port)) gone();
    // A close takes one turn of the event loop at each end of the channel. Until then, messages are dropped silently.
    const closeWouldBeKnown = nextTurn().then(nextTurn);

    return {
      send(value: T) {
        post({ type: 'element', value });
        if (maxUnacknowledged === undefined) return undefined;
        unacknowledged.began();
        return unacknowledged.below(maxUnacknowledged);
      },
      async close() {
        await unacknowledged.below(1);
        if (!acknowledged) await closeWouldBeKnown;
        if (listening) post({ type: 'complete' });
        stopListening();
      },
      abort(error) {
        stopListening();
        post({ type: 'error', error: cloneable(error) });
      },
    };
  });
}

/** Whether a `MessagePort` has emitted its 'close' already. It has no such flag, but `ref()` no longer takes effect. */
function hasClosed(port: Port): boolean {
  if (!hasMethods(port, 'hasRef', 'ref', 'unref')) return false;
  const handle = port as Port & Record<'hasRef' | 'ref' | 'unref', () => unknown>;
  if (handle.hasRef()) return false;
  handle.ref();
  const closed = !handle.hasRef();
  handle.unref();
  return closed;
}

/** The receiver must hear of a failure whatever was thrown. Node 20 clones a `DOMException` as an empty object. */
function cloneable(error: unknown): unknown {
  try {
    if (!(error instanceof DOMException)) return structuredClone(error);
  } catch {
    // The error cannot be cloned, so only its message is sent.
  }
  const message = (error as { message?: unknown }).message;
  return new Error(typeof message === 'string' ? message : showValue(error));
}
