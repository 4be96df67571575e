import type { Call } from '../../../core/recording/call.js';
import { methodOf } from '../../select-methods.js';
import type { ResultKind } from './result-kind.js';

// The parts of RxJS that are needed here, so that the root entry does not import it.
interface Observable {
  subscribe(...args: unknown[]): unknown;
  lift(operator: (this: Subscriber) => void): Observable;
}

interface Subscriber {
  readonly closed: boolean;
  next(value: unknown): void;
  error(error: unknown): void;
  complete(): void;
  add(teardown: unknown): void;
  remove(teardown: unknown): void;
  unsubscribe(): void;
}

/** Methods that end in `this.subscribe`, and so must run on the stand-in. Any other runs on the original. */
const SUBSCRIBING = new Set(['constructor', 'pipe', 'lift', 'forEach', 'toPromise', 'asObservable', '@@observable']);

/** An RxJS Observable. It stays cold, and each subscription is a call that ends as the subscription does. */
export const observableResult: ResultKind<Observable> = {
  emits: true,
  // By descriptors, because a mock or an RPC client seems to have every method.
  matches: (result): result is Observable =>
    'lift' in result && ['subscribe', 'lift', 'pipe'].every((key) => methodOf(result, key)),
  follow(source, call) {
    let subscribed = false;
    const measured = source.lift(function () {
      const own = subscribed ? call.again() : call;
      if (!subscribed) call.restart();
      subscribed = true;
      this.add(() => {
        own.succeed();
      });
      own.inside(() => source.subscribe(tap(this, own)));
    });
    call.withdraw();
    // A proxy keeps what the source is beyond an Observable: a Subject's `next`, a BehaviorSubject's `value`.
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

/** RxJS takes this for a subscriber of its own, so a synchronous source sees at once that it is no longer wanted. */
function tap(subscriber: Subscriber, call: Call): Subscriber {
  return {
    get closed(): boolean {
      return subscriber.closed;
    },
    next(value): void {
      call.emitted();
      call.outside(() => {
        subscriber.next(value);
      });
    },
    error(error): void {
      call.fail(error);
      call.outside(() => {
        subscriber.error(error);
      });
    },
    complete(): void {
      call.succeed();
      call.outside(() => {
        subscriber.complete();
      });
    },
    add: subscriber.add.bind(subscriber),
    remove: subscriber.remove.bind(subscriber),
    unsubscribe: subscriber.unsubscribe.bind(subscriber),
  };
}
