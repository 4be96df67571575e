import { defer, Observable, type OperatorFunction } from 'rxjs';
import { finalize } from 'rxjs/operators';
import { FlowWatch } from '../flow-watch.js';
import type { MonitorCore } from '../monitor-core.js';
import { warnOfSharedFlow } from '../pairing-warnings.js';
import { passValues } from './pass-values.js';
import { watchOutput } from './watch-output.js';

/** One subscription to the flow's output. */
interface OutputSubscription {
  readonly watch: FlowWatch;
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
      return watchInput(source, subscription.watch).pipe(
        finalize(() => (subscription.inputs = (subscription.inputs ?? 1) - 1)),
      );
    }),
  );

  return new Observable<Out>((subscriber) => {
    const subscription: OutputSubscription = { watch: new FlowWatch(monitor) };
    const joinedOthers = subscriptions.size > 0;
    subscriptions.add(subscription);
    subscriber.add(() => subscriptions.delete(subscription));
    const watched = watchOutput(output, subscription.watch, (value, destination) => {
      const { watch } = subscription;
      if (subscription.inputs === undefined && joinedOthers) warnOfSharedFlow(monitor.probe.stage);
      else watch.leave(value);
      if (watch.pressure === undefined) destination.next(value);
      else watch.outside(destination.next.bind(destination, value));
      watch.wanted();
    });
    const outer = subscribing;
    subscribing = subscription;
    try {
      return watched.subscribe(subscriber);
    } finally {
      subscribing = outer;
    }
  });
}

function watchInput<In>(source: Observable<In>, watch: FlowWatch): Observable<In> {
  return passValues(source, {
    next(value, flow): void {
      watch.enter(value);
      if (watch.pressure === undefined) flow.next(value);
      else watch.inside(flow.next.bind(flow, value));
      watch.pressure?.inputDone();
    },
    complete: () => watch.pressure?.inputsEnded(),
  });
}
