import type { Observable } from 'rxjs';
// The root entry has the operators only from RxJS 7.2.
import { finalize, tap } from 'rxjs/operators';
import type { Watch } from '../watch.js';

/**
 * Starts a watch, for a subscription that is about to be made, and tells it how that ends. It is built from RxJS's
 * own operators, because they pass an unsubscribe on to a source that is still emitting synchronously.
 */
export function watchOutput<T>(source: Observable<T>, watch: Watch, next: (value: T) => void): Observable<T> {
  watch.wanted();
  return source.pipe(
    tap({ next, error: watch.fail.bind(watch), complete: watch.complete.bind(watch) }),
    finalize(watch.cancel.bind(watch)),
  );
}
