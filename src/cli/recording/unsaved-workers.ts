import { getEnvironmentData, isMainThread, setEnvironmentData, threadId } from 'node:worker_threads';
import { MAX_TRACKED_THREAD_ID } from '../checkpoint.js';

const DATA_KEY = 'sinkmeter.unsavedWorkers';

/**
 * Which workers have made calls since their last checkpoint. A worker runs no more code once it is terminated or its
 * process exits, which is how pools end theirs, and nothing may delay that. So each worker keeps a flag in shared memory,
 * and the main thread's last checkpoint says whose figures are incomplete.
 */
export class UnsavedWorkers {
  readonly #flags =
    (getEnvironmentData(DATA_KEY) as Uint8Array | undefined) ??
    new Uint8Array(new SharedArrayBuffer(MAX_TRACKED_THREAD_ID + 1));

  constructor() {
    setEnvironmentData(DATA_KEY, this.#flags);
  }

  /** Whether this thread is such a worker. */
  get includesThisThread(): boolean {
    return this.#flags[threadId] === 1;
  }

  set includesThisThread(unsaved: boolean) {
    if (!isMainThread) this.#flags[threadId] = unsaved ? 1 : 0;
  }

  threadIds(): number[] {
    const ids: number[] = [];
    for (let id = this.#flags.indexOf(1); id >= 0; id = this.#flags.indexOf(1, id + 1)) ids.push(id);
    return ids;
  }
}
