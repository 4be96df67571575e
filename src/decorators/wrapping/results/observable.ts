import type { Call } from '../../../core/recording/call.js';
import { methodOf } from '../../select-methods.js';
import type { ResultKind } from './result-kind.js';
import { isObservable, measureSubscriptions, NOT_SUBSCRIBED, type Observable } from './subscription.js';

/** Methods that end in `this.subscribe`, and so must run on the stand-in. Any other runs on the original. */
const SUBSCRIBING = new Set(['constructor', 'pipe', 'lift', 'forEach', 'toPromise', 'asObservable', '@@observable']);

/** An RxJS Observable. It stays cold, and each subscription is a call that ends as the subscription does. */
export const observableResult: ResultKind<Observable> = {
  emits: true,
  matches: isObservable,
  follow(source, call) {
    let subscribed = false;
    const begin = (): Call => {
      if (subscribed) return call.again();
      subscribed = true;
      call.restart();
      return call;
    };
    const measured = measureSubscriptions(source, begin, (subscriber) => source.subscribe(subscriber));
    // A connectable may be running already, as the one from `emit` of a NestJS client is.
    if (methodOf(source, 'connect')) call.notFollowed(NOT_SUBSCRIBED);
    call.withdraw();
    // A proxy keeps what the source is beyond an Observable: a connectable's `connect`, or a subclass's members.
    return new Proxy(source, {
      get(target, key): unknown {
        if (key === 'subscribe') return measured.subscribe.bind(measured);
        const member: unknown = Reflect.get(target, key);
        const runsOnSource = typeof member === 'function' && typeof key === 'string' && !SUBSCRIBING.has(key);
        return runsOnSource ? member.bind(target) : member;
      },
    });
  },
};
