import type { CallOwner } from '../core/recording/call.js';
import { shared } from '../platform/shared-state.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    lifecycles?: WeakMap<object, Lifecycle>;
  }
}

/** What disposal needs to know of one instance. It is kept beside the instance, which stays as it was. */
export class Lifecycle implements CallOwner {
  closed = false;
  disposed = false;
  /** How many closing steps are under way. The last to end writes the reports. */
  holds = 0;
  /** The sink that this one forwards to, which closes and reports along with it. */
  destination: object | undefined = undefined;
  inFlight = 0;
  endedCalls = 0;
  /** Resolves when a `close()` that the program called itself has settled. */
  closing: Promise<void> | undefined = undefined;
  #onIdle: Set<() => void> | undefined = undefined;

  callBegan(): void {
    this.inFlight++;
  }

  callEnded(): void {
    this.endedCalls++;
    if (--this.inFlight > 0 || this.#onIdle === undefined) return;
    const actions = this.#onIdle;
    this.#onIdle = undefined;
    for (const action of actions) action();
  }

  /** Notes that closing is under way. Gives the function that ends it. */
  closingBegan(): () => void {
    let ended!: () => void;
    this.closing = new Promise((resolve) => (ended = resolve));
    return (): void => {
      this.closing = undefined;
      ended();
    };
  }

  /** Runs an action once, when the last call in flight has ended. */
  onIdle(action: () => void): void {
    (this.#onIdle ??= new Set()).add(action);
  }

  /** Waits until closing has ended and no call is in flight, or the time is up. */
  async idle(timeoutMs: number): Promise<void> {
    if ((this.inFlight === 0 && this.closing === undefined) || timeoutMs === 0) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    // This timer does keep the process alive: without it, a call that hangs would cut the caller's `await` short.
    const timeUp = new Promise<false>((resolve) => (timer = setTimeout(resolve, timeoutMs, false)));
    let inTime = true;
    // One call's end often starts the next, as in a stream's buffer.
    while (inTime && (this.inFlight > 0 || this.closing !== undefined)) {
      const ended = this.closing ?? new Promise<void>(this.onIdle.bind(this));
      inTime = (await Promise.race([timeUp, ended])) !== false;
    }
    clearTimeout(timer);
  }
}

const lifecycles = (shared.lifecycles ??= new WeakMap());

/** An instance's lifecycle, made on first use. */
export function lifecycleOf(instance: object): Lifecycle {
  let lifecycle = lifecycles.get(instance);
  if (lifecycle === undefined) lifecycles.set(instance, (lifecycle = new Lifecycle()));
  return lifecycle;
}
