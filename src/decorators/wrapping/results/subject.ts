import type { Call } from '../../../core/recording/call.js';
import type { Stage } from '../../../core/stages/stage.js';
import type { Method } from '../../../platform/method.js';
import { methodOf } from '../../select-methods.js';
import { intercept } from './intercept.js';
import type { ResultKind } from './result-kind.js';
import { isObservable, measureSubscriptions, NOT_SUBSCRIBED, type Observable } from './subscription.js';

/** The most calls of one stage that wait for a subscriber to one Subject. Past that, the oldest is never counted. */
const MAX_WAITING = 1000;

/** For each Subject, the calls that returned it and have had no subscription yet. */
const waiting = new WeakMap<object, Map<Stage, Call[]>>();

/**
 * An RxJS Subject. Programs keep these in lists and look them up again, so the caller gets the same object. The next
 * subscription to it is the call.
 */
export const subjectResult: ResultKind<Observable> = {
  emits: true,
  matches: (result): result is Observable => isObservable(result) && methodOf(result, 'next') !== undefined,
  follow(subject, call) {
    const byStage = waiting.get(subject) ?? awaitSubscribers(subject);
    const calls = byStage.get(call.probe.stage) ?? [];
    byStage.set(call.probe.stage, calls);
    if (calls.push(call) > MAX_WAITING) calls.shift();
    call.notFollowed(NOT_SUBSCRIBED);
    call.withdraw();
    return subject;
  },
};

/** Stands in for `subscribe` for as long as any call waits. A subscription takes the newest call of each stage. */
function awaitSubscribers(subject: Observable): Map<Stage, Call[]> {
  const byStage = new Map<Stage, Call[]>();
  const restore = intercept(subject, ['subscribe'], (_name, original) => {
    return function (this: unknown, ...args: unknown[]): unknown {
      let subscribe: Method = original.bind(this);
      for (const [stage, calls] of byStage) {
        const call = calls.pop();
        if (calls.length === 0) byStage.delete(stage);
        if (call !== undefined) subscribe = measuredBy(call, subject, subscribe);
      }
      if (byStage.size === 0 && waiting.get(subject) === byStage) {
        waiting.delete(subject);
        restore();
      }
      return subscribe(...args);
    };
  });
  waiting.set(subject, byStage);
  return byStage;
}

function measuredBy(call: Call, subject: Observable, subscribe: Method): Method {
  const begin = (): Call => {
    call.restart();
    return call;
  };
  const measured = measureSubscriptions(subject, begin, subscribe);
  return measured.subscribe.bind(measured);
}
