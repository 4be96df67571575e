// There are two ways to measure a call. Both are in one function, so that a measured call adds one frame to a stack trace.
//
// - The quick way notes the call in the probe's buffer, and makes no object for it. A plain call, which has no options
//   and shares its stage's run with no other instance, goes to the buffer directly. That saves a quarter of its cost.
// - The general way makes a `Call`, which can do everything: callbacks, spans, profiles and results that end later.
//
// A method's first calls go the general way, and `CallSite` then opens the quick one. Whatever drains the buffer, such as
// a report or a change in the registry, closes it for one call. A quick call becomes a `Call` if it fails, or gives an
// object that may have to be followed.
//
// Recording throws only when the stack is full. The caller then still gets the method's own result or error.
//
// Arguments are spread again, never passed on as an array, so that the engine need not make one. The commonest numbers of
// them are written out, which saves 4 to 10 ns each time: V8 cannot inline a call that forwards a function's own
// arguments. One is usual for a sink's method, and three for a stream's `_write`.
import { AcceptedItems } from '../../core/batching/accepted-items.js';
import { Call } from '../../core/recording/call.js';
import type { Method } from '../../platform/method.js';
import { isObject } from '../../platform/value-tests.js';
import type { CallSite } from './call-site.js';

/** Gives a function that measures each call of a site's method, and otherwise does just what the method does. */
export function wrapCalls(site: CallSite): Method {
  const { method, lookUp, routes } = site;
  // Written as a method, so that like the original it cannot be called with `new`.
  const holder = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      const callee = lookUp === undefined ? method : lookUp();
      let result: unknown;

      const route = routes.forAll ?? routes.of(this);
      const { quickProbe: probe, plainBuffer, tallies } = route;
      if (plainBuffer !== undefined && plainBuffer.plainFor === tallies && site.allowsQuickWay && probe !== undefined) {
        const startedAt = plainBuffer.beginPlain();
        try {
          result = args.length === 1 ? callee.call(this, args[0]) : callee.apply(this, args);
        } catch (error) {
          try {
            new Call(probe, 1, probe.options.fixedSeries, startedAt, tallies, routes.fixedThis ?? this).fail(error);
          } catch {
            probe.stage.stackOverflowed = true;
          }
          throw error;
        }
        try {
          if (isObject(result) || plainBuffer.plainFor !== tallies)
            return site.quickCallReturned(
              probe,
              1,
              probe.options.fixedSeries,
              startedAt,
              tallies,
              routes.fixedThis ?? this,
              undefined,
              result,
            );
          plainBuffer.endPlain(startedAt);
        } catch {
          probe.stage.stackOverflowed = true;
        }
        return result;
      }

      if (probe?.buffer.isOpen === true && site.allowsQuickWay) {
        const { options } = probe;
        const { batching } = route;
        const self = routes.fixedThis ?? this;
        let items = 1;
        let series = options.fixedSeries;
        if (options.hasCount)
          items = args.length === 1 ? options.itemsOf(self, args[0]) : options.itemsOf(self, ...args);
        if (options.attributesVary)
          series = args.length === 1 ? options.seriesOf(self, args[0]) : options.seriesOf(self, ...args);
        const startedAt = probe.begin(items, series, tallies);
        const accepted =
          batching === undefined || items === 0
            ? undefined
            : batching.addsTo?.add(new AcceptedItems(probe, items, series, tallies, startedAt, batching.retries));
        try {
          result = args.length === 1 ? callee.call(this, args[0]) : callee.apply(this, args);
        } catch (error) {
          try {
            new Call(probe, items, series, startedAt, tallies, self, accepted).fail(error);
          } catch {
            probe.stage.stackOverflowed = true;
          }
          throw error;
        }
        try {
          if (isObject(result) || options.countsFailures)
            return site.quickCallReturned(probe, items, series, startedAt, tallies, self, accepted, result);
          if (options.judgesResults && options.isFailure(result, self))
            new Call(probe, items, series, startedAt, tallies, self, accepted).fail(result);
          else if (accepted === undefined) probe.succeed(items, series, tallies, startedAt);
          else accepted.callEnded(0, undefined);
        } catch {
          probe.stage.stackOverflowed = true;
        }
        return result;
      }

      let call: Call | undefined;
      if (!site.isOff)
        call =
          args.length === 3
            ? site.beginCall(route, this, args[0], args[1], args[2])
            : site.beginCall(route, this, ...args);
      if (call === undefined) {
        result = args.length === 1 ? callee.call(this, args[0]) : callee.apply(this, args);
        return isObject(result) && site.isOff ? site.returnedWhileOff(route, result, this) : result;
      }
      try {
        const given = call.args;
        if (call.scope !== undefined) result = call.scope.apply(callee, this, given);
        else result = given.length === 3 ? callee.call(this, given[0], given[1], given[2]) : callee.apply(this, given);
      } catch (error) {
        try {
          site.threw(call, error);
        } catch {
          call.probe.stage.stackOverflowed = true;
        }
        throw error;
      }
      try {
        return site.returned(call, result);
      } catch {
        call.probe.stage.stackOverflowed = true;
        return result;
      }
    },
  };
  return Reflect.get(holder, 'wrapper');
}
