import { hasMethods } from '../../platform/value-tests.js';

/** What an Observable calls. */
export interface Observer<T> {
  next(value: T): void;
  error(error: unknown): void;
  complete(): void;
}

/** An observer that is its own subscription. */
export interface Subscriber<T> extends Observer<T> {
  closed: boolean;
  start(subscription: unknown): void;
  add(teardown: unknown): void;
  remove(teardown: unknown): void;
  unsubscribe(): void;
}

/**
 * A synchronous Observable emits before `subscribe` has returned anything to unsubscribe with. RxJS takes an observer of
 * this shape as the subscription itself, and other libraries hand theirs to `start`, so an endless one can be stopped.
 */
export function subscriberFor<T>(observer: Observer<T>, onError: (error: unknown) => void): Subscriber<T> {
  const teardowns = new Set<unknown>();
  const run = (teardown: unknown): void => {
    try {
      if (typeof teardown === 'function') (teardown as () => void)();
      else if (hasMethods(teardown, 'unsubscribe')) (teardown as Subscriber<T>).unsubscribe();
    } catch (error) {
      onError(error);
    }
  };
  const subscriber: Subscriber<T> = {
    ...observer,
    closed: false,
    start: (subscription) => {
      subscriber.add(subscription);
    },
    add(teardown) {
      if (teardown === subscriber) return;
      if (subscriber.closed) {
        run(teardown);
        return;
      }
      teardowns.add(teardown);
      // An operator such as `concatMap` adds a subscription for each element, and those that end must not pile up.
      if (hasMethods(teardown, 'add')) (teardown as Subscriber<T>).add(() => teardowns.delete(teardown));
    },
    remove: (teardown) => void teardowns.delete(teardown),
    unsubscribe() {
      if (subscriber.closed) return;
      subscriber.closed = true;
      for (const teardown of teardowns) run(teardown);
      teardowns.clear();
    },
  };
  return subscriber;
}
