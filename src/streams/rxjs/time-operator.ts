import { defer, Observable, type OperatorFunction } from 'rxjs';
import { finalize } from 'rxjs/operators';
import { LatencyRecorder } from '../latency-recorder.js';
import type { MonitorCore } from '../monitor-core.js';
import { warnOfSharedFlow } from '../pairing-warnings.js';
import { passValues } from './pass-values.js';
import { tapOutput } from './tap-output.js';

/** One subscription to the flow's output. */
interface OutputSubscription {
  readonly recorder: LatencyRecorder;
  /** How many subscriptions to the source the flow has open for it, or undefined before the first. */
  inputs?: number;
}

/**
 * Applies a flow to a source, and pairs inputs with outputs separately for each subscription. The flow is applied once, as
 * it would be without a monitor: applied for each subscription, a `share` in it would share nothing.
 */
export function timeOperator<In, Out>(
  source: Observable<In>,
  flow: OperatorFunction<In, Out>,
  monitor: MonitorCore,
): Observable<Out> {
  const subscriptions = new Set<OutputSubscription>();
  let subscribing: OutputSubscription | undefined;

  /**
   * The subscription for which the flow is now subscribing to the source. If the flow does that later, as `subscribeOn`
   * does, it is taken to be the oldest one that has no input.
   */
  function owner(): OutputSubscription | undefined {
    if (subscribing) return subscribing;
    const open = [...subscriptions];
    return open.find(({ inputs }) => inputs === undefined) ?? open.find(({ inputs }) => inputs === 0) ?? open.at(-1);
  }

  const output = flow(
    defer(() => {
      const subscription = owner();
      if (subscription === undefined) return source;
      subscription.inputs = (subscription.inputs ?? 0) + 1;
      return tapInput(source, subscription.recorder).pipe(
        finalize(() => (subscription.inputs = (subscription.inputs ?? 1) - 1)),
      );
    }),
  );

  return new Observable<Out>((subscriber) => {
    const subscription: OutputSubscription = { recorder: new LatencyRecorder(monitor) };
    const joinedOthers = subscriptions.size > 0;
    subscriptions.add(subscription);
    subscriber.add(() => subscriptions.delete(subscription));
    const tapped = tapOutput(output, subscription.recorder, (value, destination) => {
      const { recorder } = subscription;
      if (subscription.inputs === undefined && joinedOthers) warnOfSharedFlow(monitor.probe.stage);
      else recorder.outputReadyAndSent(value);
      if (recorder.backpressure === undefined) destination.next(value);
      else recorder.outside(destination.next.bind(destination, value));
      recorder.downstreamReady();
    });
    const outer = subscribing;
    subscribing = subscription;
    try {
      return tapped.subscribe(subscriber);
    } finally {
      subscribing = outer;
    }
  });
}

function tapInput<In>(source: Observable<In>, recorder: LatencyRecorder): Observable<In> {
  return passValues(source, {
    next(value, flow): void {
      recorder.beginInput(value);
      if (recorder.backpressure === undefined) flow.next(value);
      else recorder.inside(flow.next.bind(flow, value));
      recorder.backpressure?.inputDone();
    },
    complete: () => recorder.backpressure?.inputsEnded(),
  });
}
