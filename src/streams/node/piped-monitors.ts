import type { Stream } from 'node:stream';
import type { Downstream, Neighbours } from '../neighbours.js';

/** Node has no public way to ask where a stream is piped. Without this field, a profile goes by the order of elements. */
interface PipingStream {
  _readableState?: { pipes?: unknown };
}

const monitors = new WeakMap<object, Neighbours>();

/** Lets a profile find the monitors downstream of this one, by following the stream's pipes. */
export function followPipes(stream: Stream, neighbours: Neighbours): void {
  monitors.set(stream, neighbours);
  neighbours.findDownstream = () => downstreamOf(stream);
}

function downstreamOf(start: object): Downstream {
  const next: Neighbours[] = [];
  let uncertain = false;
  const streams = new Set([start]);
  for (const stream of streams) {
    const monitor = stream === start ? undefined : monitors.get(stream);
    const state = (stream as PipingStream)._readableState;
    if (monitor !== undefined) next.push(monitor);
    else if (Array.isArray(state?.pipes) && state.pipes.length > 0)
      for (const each of state.pipes as object[]) streams.add(each);
    else if (state !== undefined || stream === start) uncertain = true;
  }
  return { next, uncertain };
}
