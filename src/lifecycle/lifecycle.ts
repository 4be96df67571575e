import type { ItemQueue } from '../core/batching/item-queue.js';
import { Tallies } from '../core/instances/tallies.js';
import type { AttributeSet } from '../core/meters/attributes.js';
import type { CallOwner } from '../core/recording/call.js';
import type { Stage } from '../core/stages/stage.js';
import { prototypeChain } from '../platform/prototype-chain.js';
import { shared } from '../platform/shared-state.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    lifecycles?: WeakMap<object, Lifecycle>;
  }
}

/** Knows which stages an instance's calls go to. */
export interface StageSource {
  /** The method's name. */
  readonly key?: PropertyKey;
  stagesOf(instance: object): Stage[];
  /** Hears that an instance's options have changed. */
  forget?(instance: object): void;
}

/** The options of an instance that decide where its figures go. */
export interface InstanceLabels {
  readonly name: string | undefined;
  readonly metricsLabel: string | undefined;
  readonly attributes: AttributeSet | undefined;
}

/** What disposal needs to know of one instance or prototype. It is kept beside the object, which stays as it was. */
export class Lifecycle implements CallOwner {
  #closed = false;
  #disposed = false;
  /** The sink that this one forwards to, which closes and reports along with it. */
  destination: object | undefined = undefined;
  /** The longest wait for calls in flight. Like `stageSources`, it also holds for all that inherits from the object. */
  timeoutMs: number | undefined = undefined;
  /** The name of the method that disposal runs, if this package disposes of the object. It is inherited too. */
  closeKey: PropertyKey | undefined = undefined;
  labels: InstanceLabels | undefined = undefined;
  /** The items that wait for a batch, by the method that writes them. */
  queues: Map<object, ItemQueue> | undefined = undefined;
  #tallies: Tallies | undefined = undefined;
  #stageSources: Set<StageSource> | undefined = undefined;
  /** The object is a stream, and has the listener that reports when it closes. */
  reportsOnClose = false;
  #inFlight = 0;
  #holds = 0;
  #closings: Set<Promise<void>> | undefined = undefined;
  #onIdle: Set<() => void> | undefined = undefined;

  /** `close()` has been called, so disposal does not call it again. */
  get closed(): boolean {
    return this.#closed;
  }

  get disposed(): boolean {
    return this.#disposed;
  }

  get stageSources(): ReadonlySet<StageSource> | undefined {
    return this.#stageSources;
  }

  get inFlight(): number {
    return this.#inFlight;
  }

  get tallies(): Tallies {
    return (this.#tallies ??= new Tallies());
  }

  /** How many closing steps keep the final reports back. The last to end writes them. */
  get holds(): number {
    return this.#holds;
  }

  /** Whether a `close()` that returned a promise has yet to settle. */
  get closing(): boolean {
    return (this.#closings?.size ?? 0) > 0;
  }

  markClosed(): void {
    this.#closed = true;
  }

  /** Says whether this is the first disposal. */
  markDisposed(): boolean {
    const isFirst = !this.#disposed;
    this.#disposed = true;
    return isFirst;
  }

  addStageSource(source: StageSource): void {
    (this.#stageSources ??= new Set()).add(source);
  }

  callBegan(): void {
    this.#inFlight++;
  }

  callEnded(): void {
    if (--this.#inFlight > 0 || this.#onIdle === undefined) return;
    const actions = this.#onIdle;
    this.#onIdle = undefined;
    for (const action of actions) action();
  }

  hold(): void {
    this.#holds++;
  }

  /** Ends a `hold`, and says whether it was the last. */
  release(): boolean {
    return --this.#holds === 0;
  }

  /** Notes that a `close()` is under way, perhaps beside others. Gives the function to call when it has settled. */
  closingBegan(): () => void {
    const closings = (this.#closings ??= new Set());
    let resolve: (() => void) | undefined;
    const closing = new Promise<void>((given) => (resolve = given));
    closings.add(closing);
    return (): void => {
      closings.delete(closing);
      resolve?.();
    };
  }

  /** Runs an action once, when the last call in flight has ended. */
  onIdle(action: () => void): void {
    (this.#onIdle ??= new Set()).add(action);
  }

  /** Waits until closing has ended and no call is in flight, or the time is up. */
  async idle(timeoutMs: number): Promise<void> {
    if ((this.#inFlight === 0 && !this.closing) || timeoutMs === 0) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    // This timer does keep the process alive: without it, a call that hangs would cut the caller's `await` short.
    const timeUp = new Promise<false>((resolve) => (timer = setTimeout(resolve, timeoutMs, false)));
    let inTime = true;
    // One call's end often starts the next, as in a stream's buffer.
    while (inTime && (this.#inFlight > 0 || this.closing)) {
      const [closing] = this.#closings ?? [];
      inTime = (await Promise.race([timeUp, closing ?? new Promise<void>(this.onIdle.bind(this))])) !== false;
    }
    clearTimeout(timer);
  }
}

const lifecycles = (shared.lifecycles ??= new WeakMap());

/** An object's lifecycle, made on first use. */
export function lifecycleOf(instance: object): Lifecycle {
  let lifecycle = lifecycles.get(instance);
  if (lifecycle === undefined) lifecycles.set(instance, (lifecycle = new Lifecycle()));
  return lifecycle;
}

/** The lifecycles that exist for an instance and for what it inherits from, the nearest first. */
export function inheritedLifecycles(instance: object): Lifecycle[] {
  return prototypeChain(instance).flatMap((home) => lifecycles.get(home) ?? []);
}

/** The sources of an instance's stages, inherited ones included. */
export function stageSourcesOf(instance: object): StageSource[] {
  return inheritedLifecycles(instance).flatMap(({ stageSources }) => [...(stageSources ?? [])]);
}

/** The name of the method that closes an instance. It is undefined unless this package disposes of the instance. */
export function closeKeyOf(instance: object): PropertyKey | undefined {
  return inheritedLifecycles(instance).find(({ closeKey }) => closeKey !== undefined)?.closeKey;
}

/** An instance's labels, if it was given any. */
export function labelsOf(instance: object): InstanceLabels | undefined {
  return lifecycles.get(instance)?.labels;
}
