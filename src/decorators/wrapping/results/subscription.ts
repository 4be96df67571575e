import type { Call } from '../../../core/recording/call.js';
import { methodOf } from '../../select-methods.js';

// The parts of RxJS that are needed here, so that the root entry does not import it.
export interface Observable {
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

/** The warning for an Observable whose work goes on whether or not anyone subscribes. */
export const NOT_SUBSCRIBED =
  'A call returned a hot Observable that nobody subscribed to, so the call was not counted. ' +
  'Measure a method that subscribes to it, or one that returns nothing';

/** Whether a value is an RxJS Observable. It goes by descriptors, because a mock or an RPC client seems to have every method. */
export function isObservable(value: object): value is Observable {
  return 'lift' in value && ['subscribe', 'lift', 'pipe'].every((key) => methodOf(value, key));
}

/** Gives an Observable that mirrors `source`. Each subscription is the call that `begin` gives, and ends it. */
export function measureSubscriptions(
  source: Observable,
  begin: () => Call,
  subscribe: (subscriber: object) => unknown,
): Observable {
  return source.lift(function () {
    const call = begin();
    this.add(() => {
      call.succeed();
    });
    call.inside(() => subscribe(tap(this, call)));
  });
}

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
