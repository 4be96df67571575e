import type { Observable, Subscriber } from 'rxjs';
// The root entry has the operators only from RxJS 7.2.
import { finalize } from 'rxjs/operators';
import type { Watch } from '../watch.js';
import { passValues } from './pass-values.js';

/**
 * Starts a watch, for a subscription that is about to be made, and tells it how that ends. `next` passes each value
 * on. Nothing holds an Observable back, so downstream is ready for more as soon as that returns.
 */
export function watchOutput<T>(
  source: Observable<T>,
  watch: Watch,
  next: (value: T, destination: Subscriber<T>) => void,
): Observable<T> {
  watch.wanted();
  const passing = { next, error: watch.fail.bind(watch), complete: watch.complete.bind(watch) };
  return passValues(source, passing).pipe(finalize(watch.cancel.bind(watch)));
}
