import { Inject } from '@nestjs/common';
import { checkValue } from '../validation/check-options.js';
import { A_NAME } from '../validation/value-rules.js';

/** Injects the `ThroughputTracker` that `SinkmeterModule.forFeature` declares under a name. */
export function InjectThroughputTracker(name: string): PropertyDecorator & ParameterDecorator {
  return Inject(tokenOf('@InjectThroughputTracker', 'ThroughputTracker', name));
}

/** Injects the `LatencyTracker` that `SinkmeterModule.forFeature` declares under a name. */
export function InjectLatencyTracker(name: string): PropertyDecorator & ParameterDecorator {
  return Inject(tokenOf('@InjectLatencyTracker', 'LatencyTracker', name));
}

/** The token of a `ThroughputTracker`, for a factory's `inject`, `app.get` or `overrideProvider`. */
export function getThroughputTrackerToken(name: string): string {
  return tokenOf('getThroughputTrackerToken', 'ThroughputTracker', name);
}

/** The token of a `LatencyTracker`, for a factory's `inject`, `app.get` or `overrideProvider`. */
export function getLatencyTrackerToken(name: string): string {
  return tokenOf('getLatencyTrackerToken', 'LatencyTracker', name);
}

/** The token is a string, so that it is the same in all copies of the package and readable in Nest's errors. */
function tokenOf(where: string, className: string, name: string): string {
  checkValue(where, 'the name', name, A_NAME);
  return `sinkmeter:${className}:${name}`;
}
