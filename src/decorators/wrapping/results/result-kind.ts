import type { Call } from '../../../core/recording/call.js';
import type { PromiseForecast } from './promise-forecast.js';

/** A kind of result whose call goes on after the method has returned. */
export interface ResultKind<Result extends object = object> {
  /** Whether it gives values that `count: 'emitted'` can count. */
  readonly emits: boolean;
  matches(result: object): result is Result;
  /** Arranges for the call to end with the result, and gives what the caller gets. If it throws, it has changed nothing. */
  follow(result: Result, call: Call, forecast: PromiseForecast): unknown;
}
