// One call can pass through two wrappers that feed the same stage. The outer wrapper then measures it, and the inner one
// asks here which kinds are taken care of.
import type { Call } from '../../core/recording/call.js';
import type { Probe } from '../../core/recording/probe.js';
import type { Stage } from '../../core/stages/stage.js';
import { lifecycleOf } from '../../lifecycle/lifecycle.js';

/** For each instance, how many calls each probe has in flight in methods that override one method, and may call `super`. */
export type OverridingCalls = WeakMap<object, Map<Probe, number>>;

/** Puts a call on the lists of the methods that its own overrides, for as long as it is in flight. */
export function addOverridingCall(lists: readonly OverridingCalls[], call: Call, instance: object): void {
  const lifecycle = lifecycleOf(instance);
  const count = (change: number): void => {
    for (const list of lists) {
      const byProbe = list.get(instance) ?? new Map<Probe, number>();
      const calls = (byProbe.get(call.probe) ?? 0) + change;
      if (calls > 0) byProbe.set(call.probe, calls);
      else byProbe.delete(call.probe);
      list.set(instance, byProbe);
    }
  };
  call.belongTo({
    callBegan(): void {
      count(1);
      lifecycle.callBegan();
    },
    callEnded(): void {
      count(-1);
      lifecycle.callEnded();
    },
  });
}

interface ForwardingCall {
  readonly call: Call;
  readonly args: readonly unknown[];
  readonly outer: ForwardingCall | undefined;
  /** Its own site, and those that it has forwarded to. Another call of one of them is further work, and counts. */
  readonly reached: object[];
}

/** The innermost call on the stack of a function from `instrument()`, which may only be forwarding to a measured method. */
let forwarding: ForwardingCall | undefined;

/** For each stage, the one site that records into it, or `true` when there are several. */
const feeders = new WeakMap<Stage, symbol | true>();

export function addFeeder(stage: Stage, site: symbol): void {
  feeders.set(stage, (feeders.get(stage) ?? site) === site ? site : true);
}

export function hasSeveralFeeders(stage: Stage): boolean {
  return feeders.get(stage) === true;
}

export function enterForwarding(site: object, call: Call, args: readonly unknown[]): void {
  forwarding = { call, args, outer: forwarding, reached: [site] };
}

/** Also drops inner calls that a stack overflow kept from leaving. */
export function leaveForwarding(call: Call): void {
  for (let each = forwarding; each !== undefined; each = each.outer) {
    if (each.call !== call) continue;
    forwarding = each.outer;
    return;
  }
}

/** Whether `forwardingProbe` may find anything. */
export function isForwarding(): boolean {
  return forwarding !== undefined;
}

/** The probe of another site's call that is on the stack with these very arguments, the first time that a site asks. */
export function forwardingProbe(site: object, args: readonly unknown[]): Probe | undefined {
  if (forwarding?.args.length !== args.length || forwarding.reached.includes(site)) return undefined;
  if (!forwarding.args.every((arg, index) => Object.is(arg, args[index]))) return undefined;
  forwarding.reached.push(site);
  return forwarding.call.probe;
}
