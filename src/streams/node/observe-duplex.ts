import type { Duplex } from 'node:stream';
import type { Method } from '../../platform/method.js';
import type { LatencyRecorder } from '../latency-recorder.js';

/**
 * Tells a recorder when a Duplex starts on an input and when it pushes an output. Seen from outside, through `write`
 * and 'data', an element's time would include its waits in the stream's two buffers.
 */
export function observeDuplex(flow: Duplex, recorder: LatencyRecorder): void {
  wrapMethod(flow, '_write', (method, self, args) => {
    recorder.beginInput(args[0]);
    return recorder.backpressure ? followWrite(recorder, method, self, args) : method.apply(self, args);
  });
  wrapMethod(flow, '_writev', (method, self, args) => {
    const writes = args[0] as { chunk: unknown }[];
    // A batch of one comes only from Node's default `_write`, where its chunk has been reported already.
    if (writes.length <= 1) return method.apply(self, args);
    for (const { chunk } of writes) recorder.beginInput(chunk);
    return recorder.backpressure ? followWrite(recorder, method, self, args) : method.apply(self, args);
  });
  wrapMethod(flow, 'push', (method, self, args) => {
    const chunk = args[0];
    if (chunk !== null && (chunk !== undefined || flow.readableObjectMode)) recorder.outputReady(chunk);
    return method.apply(self, args);
  });
}

/** Runs a write while a profile is recording, which needs to know the stages that it calls and when it is done. */
function followWrite(recorder: LatencyRecorder, method: Method, self: unknown, args: unknown[]): unknown {
  const done = args.pop() as Method;
  const callback: Method = function (...results) {
    recorder.backpressure?.inputDone();
    return done.apply(this, results);
  };
  return recorder.inside(() => method.call(self, ...args, callback));
}

function wrapMethod(
  flow: Duplex,
  name: string,
  call: (method: Method, self: unknown, args: unknown[]) => unknown,
): void {
  const method = Reflect.get(flow, name) as Method | null | undefined;
  if (typeof method !== 'function') return;
  const value: Method = function (...args) {
    return call(method, this, args);
  };
  Reflect.defineProperty(flow, name, { value, writable: true, configurable: true });
}
