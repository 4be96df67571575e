import { defer, Observable, type OperatorFunction } from 'rxjs';
import { finalize } from 'rxjs/operators';
import { FlowWatch } from '../flow-watch.js';
import type { MonitorCore } from '../monitor-core.js';
import { warnOfSharedFlow } from '../pairing-warnings.js';
import { passValues } from './pass-values.js';
import { watchOutput } from './watch-output.js';

/** One subscription to the flow's output. */
interface Passage {
  readonly watch: FlowWatch;
  /** The flow's open subscriptions to the source on its behalf, or undefined before the first. */
  inputs?: number;
}

/**
 * Applies a flow to a source, and pairs inputs with outputs for each subscription apart. The flow is applied once, as
 * it would be without a monitor: applied for each subscription, a `share` in it would share nothing.
 */
export function timeOperator<In, Out>(
  source: Observable<In>,
  flow: OperatorFunction<In, Out>,
  monitor: MonitorCore,
): Observable<Out> {
  const passages = new Set<Passage>();
  let subscribing: Passage | undefined;

  /** Whom the flow subscribes to the source for. If it does so late, as `subscribeOn` does, they take turns. */
  function owner(): Passage | undefined {
    if (subscribing) return subscribing;
    const open = [...passages];
    return open.find(({ inputs }) => inputs === undefined) ?? open.find(({ inputs }) => inputs === 0) ?? open.at(-1);
  }

  const output = flow(
    defer(() => {
      const passage = owner();
      if (passage === undefined) return source;
      passage.inputs = (passage.inputs ?? 0) + 1;
      return watchInput(source, passage.watch).pipe(finalize(() => passage.inputs!--));
    }),
  );

  return new Observable<Out>((subscriber) => {
    const passage: Passage = { watch: new FlowWatch(monitor) };
    const joinedOthers = passages.size > 0;
    passages.add(passage);
    subscriber.add(() => passages.delete(passage));
    const watched = watchOutput(output, passage.watch, (value, destination) => {
      const { watch } = passage;
      if (passage.inputs === undefined && joinedOthers) warnOfSharedFlow(monitor.probe.stage);
      else watch.leave(value);
      if (watch.pressure === undefined) destination.next(value);
      else watch.outside(destination.next.bind(destination, value));
      watch.wanted();
    });
    const outer = subscribing;
    subscribing = passage;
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
