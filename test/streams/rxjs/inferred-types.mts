// Compiled by types.test.ts, and never run.
import { map, type Observable, of } from 'rxjs';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/rxjs';

export const counted: Observable<string> = of(1).pipe(
  map((value) => value),
  throughputMonitor({ name: 'counted' }),
  map((value) => value.toFixed()),
);

export const timed: Observable<string> = of(1).pipe(
  map((value) => value),
  latencyMonitor(map((value) => value.toFixed())),
);
