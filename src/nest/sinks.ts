import { methodOf } from '../decorators/select-methods.js';
import { closeKeyOf, inheritedLifecycles, lifecycleOf } from '../lifecycle/lifecycle.js';
import { shared } from '../platform/shared-state.js';
import '../platform/well-known-symbols.js';

/** Whether an object is an `InstrumentedSink`, or has measured methods and a way to be disposed of. */
export function isSink(instance: object): boolean {
  const methods = disposeMethodsOf(instance);
  if (methods.some((method) => shared.disposeMethods?.has(method))) return true;
  return methods.length > 0 && inheritedLifecycles(instance).some(({ stageSources }) => stageSources !== undefined);
}

/** Whether a sink has a `close` or a dispose method of its own, and neither has run. */
export function needsClosing(sink: object): boolean {
  const { closed, disposed } = lifecycleOf(sink);
  if (closed || disposed) return false;
  const hasOwnDisposal = disposeMethodsOf(sink).some((method) => shared.disposeMethods?.get(method) === 'chained');
  return hasOwnDisposal || methodOf(sink, closeKeyOf(sink) ?? 'close') !== undefined;
}

function disposeMethodsOf(instance: object): object[] {
  return [Symbol.asyncDispose, Symbol.dispose].flatMap((key) => methodOf(instance, key) ?? []);
}
