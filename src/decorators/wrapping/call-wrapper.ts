// The ways in which a call is measured, quickest first. All are in one function, so that a measured call adds one frame
// to a stack trace.
//
// 1. Measuring is off: the method is called and nothing else happens.
// 2. The call has no options: `begin` and `end` note it in the stage's `CallBuffer`. That touches one object and makes
//    none. The promise of an `async` method ends it there too.
// 3. The call has options: the same by `beginWith` and `endWith`, which take its items and series.
// 4. Anything else makes a `Call`, which costs about half as much again: a callback, a span or a running profile, and a
//    call of the other kinds once it fails or gives a result to follow.
//
// Arguments are spread again, never passed on as an array, so that the engine need not make one. The commonest numbers of
// them are written out, which saves 4 to 10 ns each time: V8 cannot inline a call that forwards a function's own
// arguments. One is usual for a sink's method, and three for a stream's `_write`.
import { Call } from '../../core/recording/call.js';
import type { CallBuffer } from '../../core/recording/call-buffer.js';
import type { CallSeries } from '../../core/recording/call-options.js';
import type { Probe } from '../../core/recording/probe.js';
import type { Method } from '../../platform/method.js';
import { postponed } from '../../platform/stack-overflow.js';
import { isObject } from '../../platform/value-tests.js';
import type { CallSite, Failure } from './call-site.js';
import { callbackFor } from './results/callback.js';

/** Gives a function that measures each call of a site's method, and otherwise does just what the method does. */
export function wrapCalls(site: CallSite): Method {
  const { method, lookUp } = site;
  // Written as a method, so that like the original it cannot be called with `new`.
  const holder = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      const callee = lookUp === undefined ? method : lookUp();
      let { buffer } = site;
      let call: Call | undefined;
      if (buffer?.isOpen !== true) {
        let begun: CallBuffer<Probe> | Call | undefined;
        if (site.isOff) begun = undefined;
        else if (args.length === 3) begun = site.bufferOrCallFor(this, args[0], args[1], args[2]);
        else begun = site.bufferOrCallFor(this, ...args);
        if (begun === undefined) {
          if (args.length === 0) return callee.call(this);
          if (args.length === 1) return callee.call(this, args[0]);
          if (args.length === 2) return callee.call(this, args[0], args[1]);
          return args.length === 3 ? callee.call(this, args[0], args[1], args[2]) : callee.apply(this, args);
        }
        if ('isOpen' in begun) buffer = begun;
        else call = begun;
      }
      let items = 1;
      let series: CallSeries | undefined;
      let startedAt = NaN;
      let result: unknown;
      let returned = false;
      if (call !== undefined) {
        buffer = undefined;
      } else if (buffer?.hasNoCallOptions === true) {
        startedAt = buffer.begin();
      } else if (buffer !== undefined) {
        const { options } = buffer;
        series = options.fixedSeries;
        if (options.hasCount) items = args.length === 1 ? options.itemsOf(args[0]) : options.itemsOf(...args);
        if (options.attributesVary) series = args.length === 1 ? options.seriesOf(args[0]) : options.seriesOf(...args);
        startedAt = buffer.beginWith(items, series);
      }
      try {
        if (call?.isRedirected !== true)
          result = args.length === 1 ? callee.call(this, args[0]) : callee.apply(this, args);
        else if (args.length === 3 && call.scope === undefined)
          result = callee.call(this, args[0], args[1], callbackFor(args[2] as Method, call));
        else result = site.calleeFor(call, callee).apply(this, site.argumentsFor(call, ...args));
        returned = true;
        if (buffer === undefined) return call && site.returned(call, result, this);
        if (isObject(result)) return site.followBuffered(buffer, items, series, startedAt, result, this);
      } catch (error) {
        // Filled in step by step, because an object literal that has members needs stack, and there may be none left.
        const failure = {} as Failure;
        failure.site = site;
        failure.error = error;
        failure.call = call;
        failure.buffer = buffer;
        failure.items = items;
        failure.series = series;
        failure.startedAt = startedAt;
        failure.earlier = postponed.last;
        try {
          site.threw(failure);
        } catch {
          // The stack is full, so nothing can be called here.
          postponed.last = failure;
        }
        // The stack overflowed while the result was being followed. The caller must still get that result.
        if (returned) return result;
        throw error;
      }
      if (series === undefined) buffer.end(startedAt);
      else if (buffer.options.isFailure(result)) Call.fromBuffer(buffer.owner, items, series, startedAt).fail(result);
      else buffer.endWith(items, series, startedAt);
      return result;
    },
  };
  return Reflect.get(holder, 'wrapper');
}
