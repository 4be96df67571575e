import { Observable, Subscriber } from 'rxjs';

/** Handlers for one subscription. `error` and `complete` run just before the ending is passed on. None may throw. */
export interface Passing<T> {
  /** Must give the value to `destination`. */
  next(value: T, destination: Subscriber<T>): void;
  error?(): void;
  complete(): void;
}

/** Like `tap`, but able to act after downstream has had a value as well as before. */
export function passValues<T>(source: Observable<T>, passing: Passing<T>): Observable<T> {
  return new Observable((destination) => {
    source.subscribe(new PassingSubscriber(destination, passing));
  });
}

/** Only a subscriber that is tied to its destination passes an unsubscribe on to a source that emits synchronously. */
class PassingSubscriber<T> extends Subscriber<T> {
  readonly #downstream: Subscriber<T>;
  readonly #passing: Passing<T>;

  constructor(downstream: Subscriber<T>, passing: Passing<T>) {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- RxJS 7 exports no other way to make one.
    super(downstream);
    this.#downstream = downstream;
    this.#passing = passing;
  }

  protected override _next(value: T): void {
    this.#passing.next(value, this.#downstream);
  }

  protected override _error(error: unknown): void {
    this.#passing.error?.();
    super._error(error);
  }

  protected override _complete(): void {
    this.#passing.complete();
    super._complete();
  }
}
