import { hasMethods } from '../../platform/value-tests.js';
import { LatencyRecorder } from '../latency-recorder.js';
import type { MonitorCore } from '../monitor-core.js';
import { TappedSource } from './tapped-source.js';
import { eventsOf, iterate, tapIterator } from './tap-iterator.js';

/** An async generator function as a step of `pipeline`, which passes it the previous step's elements and a signal. */
export type GeneratorFlow<In, Out> = (
  source: AsyncIterable<In>,
  options: { signal: AbortSignal },
) => AsyncIterable<Out>;

/** The same step, timed from when it takes an input until it yields. Outside `pipeline` it needs no signal. */
export type TimedGenerator<In, Out> = (
  source: AsyncIterable<In> | Iterable<In>,
  options?: { signal: AbortSignal },
) => AsyncGenerator<Out>;

/** Wraps a generator function in a function, so that it gains no buffer and ends just as it would have. */
export function timeGenerator<In, Out>(flow: GeneratorFlow<In, Out>, monitor: MonitorCore): TimedGenerator<In, Out> {
  return function (this: unknown, source, ...rest: unknown[]) {
    const recorder = new LatencyRecorder(monitor);
    const inputs = new TappedSource(source, recorder);
    const given = (rest[0] as { signal?: unknown } | undefined)?.signal;
    const signal = hasMethods(given, 'addEventListener') ? (given as AbortSignal) : new AbortController().signal;
    // The signal is the only way in which `pipeline` tells a generator that another step has failed.
    const onAbort = (): void => {
      events.fail();
    };
    const onEnd = (): void => {
      signal.removeEventListener('abort', onAbort);
      inputs.restore();
    };
    const events = { ...eventsOf(recorder, onEnd), run: recorder.inside.bind(recorder) };
    if (signal.aborted) onAbort();
    else signal.addEventListener('abort', onAbort);
    // Arguments are passed on unchanged, except that a flow that declares options and was given none gets a signal.
    const args = rest.length === 0 && flow.length > 1 ? [{ signal }] : rest;
    const outputs = iterate(() => Reflect.apply(flow, this, [inputs.forFlow(), ...args]) as AsyncIterable<Out>, events);
    return tapIterator(outputs, recorder.outputReadyAndSent.bind(recorder), events);
  };
}
