import type { Call } from '../../../core/recording/call.js';

/** Whether `inside` and `outside` do anything for a call. */
export function isScoped(call: Call): boolean {
  return (call as { scoped?: boolean }).scoped ?? call.probe.trace !== undefined;
}

/** Marks a call whose work cannot be seen. */
export function notFollowed(call: Call, advice: string): void {
  (call as { notFollowed?: (advice: string) => void }).notFollowed?.(advice);
}
