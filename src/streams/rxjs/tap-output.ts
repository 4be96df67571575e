import type { Observable, Subscriber } from 'rxjs';
// The root entry has the operators only from RxJS 7.2.
import { finalize } from 'rxjs/operators';
import type { StreamRecorder } from '../stream-recorder.js';
import { passValues } from './pass-values.js';

/**
 * Starts a recorder, for a subscription that is about to be made, and tells it how that ends. `next` passes each value
 * on. Nothing holds an Observable back, so downstream is ready for more as soon as that returns.
 */
export function tapOutput<T>(
  source: Observable<T>,
  recorder: StreamRecorder,
  next: (value: T, destination: Subscriber<T>) => void,
): Observable<T> {
  recorder.downstreamReady();
  const passing = { next, error: recorder.fail.bind(recorder), complete: recorder.complete.bind(recorder) };
  return passValues(source, passing).pipe(finalize(recorder.cancel.bind(recorder)));
}
