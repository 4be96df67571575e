import type { Duplex } from 'node:stream';
import type { FlowWatch } from '../flow-watch.js';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/**
 * Tells a watch when a Duplex starts on an input and when it pushes an output. Seen from outside, through `write`
 * and 'data', an element's time would include its waits in the stream's two buffers.
 */
export function observeDuplex(flow: Duplex, watch: FlowWatch): void {
  before(flow, '_write', (chunk) => {
    watch.enter(chunk);
  });
  before(flow, '_writev', (entries) => {
    const writes = entries as { chunk: unknown }[];
    // A list of one comes only from Node's own `_write`, where it was seen already.
    if (writes.length > 1) for (const { chunk } of writes) watch.enter(chunk);
  });
  before(flow, 'push', (chunk) => {
    if (chunk !== null && (chunk !== undefined || flow.readableObjectMode)) watch.leave(chunk);
  });
}

function before(flow: Duplex, name: string, observe: (first: unknown) => void): void {
  const method = Reflect.get(flow, name) as Method | null | undefined;
  if (typeof method !== 'function') return;
  const value: Method = function (...args) {
    observe(args[0]);
    return method.apply(this, args);
  };
  Reflect.defineProperty(flow, name, { value, writable: true, configurable: true });
}
