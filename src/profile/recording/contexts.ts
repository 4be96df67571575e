import { AsyncLocalStorage } from 'node:async_hooks';
import type { Frame } from './frame.js';

type Storage = AsyncLocalStorage<Frame | undefined>;

// Each storage leaves a property of its own on long-lived resources, so one for each profile would add up.
const spare: Storage[] = [];

/** Carries the current call across `await`, for one profile. */
export class Contexts {
  #storage: Storage | undefined = spare.pop() ?? new AsyncLocalStorage();

  current(): Frame | undefined {
    const frame = this.#storage?.getStore();
    // A timer or a socket may still carry a call from an earlier profile.
    return frame?.contexts === this ? frame : undefined;
  }

  run<T>(frame: Frame | undefined, work: () => T): T {
    return this.#storage === undefined ? work() : this.#storage.run(frame, work);
  }

  /** Makes a frame current until the next is. */
  enter(frame: Frame | undefined): void {
    this.#storage?.enterWith(frame);
  }

  /** Ends what the storage costs every promise in the process. Calls still in flight cannot bring that back. */
  close(): void {
    this.#storage!.disable();
    spare.push(this.#storage!);
    this.#storage = undefined;
  }
}
