// The ways in which a call is measured, quickest first. All are in one function, so that a measured call adds one frame
// to a stack trace.
//
// 1. Measuring is off: the method is called and nothing else happens.
// 2. No option needs to see the call, and it gives a plain value: it is noted in the stage's `CallBuffer`.
//    That touches one object and makes none.
// 3. The same for an `async` method: the buffer is told when the promise settles, which saves making a `Call`.
// 4. Anything else: a `Call` applies the options, follows the result, and tells a running profile.
//    It too ends in the buffer, unless it fails or a report may be due.
//
// Arguments are spread again, never passed on as an array, so that the engine need not make one.
import type { Method } from '../../platform/method.js';
import { postponed } from '../../platform/stack-overflow.js';
import { isObject } from '../../platform/value-tests.js';
import type { CallSite } from './call-site.js';

/** Gives a function that measures each call of a site's method, and otherwise does just what the method does. */
export function wrapCalls(site: CallSite): Method {
  const { method, lookUp } = site;
  // Written as a method, so that like the original it cannot be called with `new`.
  const holder = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      let { buffer } = site;
      let call;
      let startedAt = NaN;
      let result: unknown;
      const callee = lookUp === undefined ? method : lookUp();
      if (buffer?.isOpen === true) {
        startedAt = buffer.begin();
      } else {
        const begun = site.isOff ? undefined : site.bufferOrCallFor(this, ...args);
        if (begun === undefined) return callee.apply(this, args);
        if ('isOpen' in begun) startedAt = (buffer = begun).begin();
        else call = begun;
      }
      try {
        result =
          call?.isRedirected === true
            ? site.calleeFor(call, callee).apply(this, site.argumentsFor(call, ...args))
            : callee.apply(this, args);
      } catch (error) {
        try {
          site.threw(call ?? buffer!, error, startedAt);
        } catch {
          // The stack is full, so nothing can be called here.
          postponed.last = { earlier: postponed.last, call: call ?? buffer!, error, startedAt };
        }
        throw error;
      }
      if (call !== undefined) return site.returned(call, result, this);
      if (isObject(result)) return site.followBuffered(buffer!, startedAt, result, this);
      buffer!.end(startedAt);
      return result;
    },
  };
  return Reflect.get(holder, 'wrapper');
}
