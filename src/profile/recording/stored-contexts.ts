import { AsyncLocalStorage, AsyncResource, createHook } from 'node:async_hooks';
import type { Contexts, HookListener } from './contexts.js';
import type { Frame } from './frame.js';

/** What a recording needs to carry the current call across `await`. */
export type CallContexts = Pick<Contexts, 'listener' | 'frame' | 'run' | 'runThen' | 'enter' | 'close'>;

let hooksRun: boolean | undefined;

/** Bun has `createHook`, but never calls a hook. */
export function asyncHooksRun(): boolean {
  if (hooksRun === undefined) {
    hooksRun = false;
    const hook = createHook({ init: () => (hooksRun = true) }).enable();
    new AsyncResource('sinkmeter.probe').emitDestroy();
    hook.disable();
  }
  return hooksRun;
}

/**
 * Takes the place of `Contexts` where async hooks do not run. It gives callers and self times, but cannot follow the
 * event loop, so the profile has no critical path.
 */
export class StoredContexts implements CallContexts {
  /** It hears nothing, because there is no hook. */
  listener: HookListener | undefined = undefined;
  #storage: AsyncLocalStorage<Frame | undefined> | undefined = new AsyncLocalStorage();

  get frame(): Frame | undefined {
    return this.#storage?.getStore();
  }

  run<T>(frame: Frame | undefined, work: () => T): T {
    return this.runThen(frame, work, this.frame);
  }

  runThen<T>(frame: Frame | undefined, work: () => T, then: Frame | undefined): T {
    this.enter(frame);
    try {
      return work();
    } finally {
      this.enter(then);
    }
  }

  enter(frame: Frame | undefined): void {
    if (frame !== this.frame) this.#storage?.enterWith(frame);
  }

  close(): void {
    this.#storage?.disable();
    this.#storage = undefined;
  }
}
