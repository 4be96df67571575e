import { getEnvironmentData, isMainThread, setEnvironmentData, threadId, Worker } from 'node:worker_threads';
import { MAX_WATCHED_THREAD_ID } from '../checkpoint.js';

const DATA_KEY = 'sinkmeter.workerSaves';

/** The longest that stopping a worker waits for it to save. */
const MAX_WAIT_MS = 200;
/** How long a worker blocks in `Atomics.wait` before it counts as idle, and saves. */
const IDLE_MS = 20;

// A worker's states.
const SAVED = 0;
const UNSAVED = 1;
const WANTED = 2;
const GIVEN_UP = 3;

const wait = Reflect.get(Atomics, 'wait') as (...args: unknown[]) => ReturnType<typeof Atomics.wait>;
const now = performance.now.bind(performance);

/**
 * Gets a worker's last calls saved before it is stopped. A worker runs no more code once it is terminated or its
 * process exits, which is how pools end theirs. So each worker keeps its state in shared memory, and the thread that
 * stops it first waits a moment for it to save. To the program, that is the same as a thread being scheduled late.
 */
export class WorkerSaves {
  readonly #states: Int32Array;

  /** `save` saves this thread's checkpoint. */
  constructor(save: () => void) {
    const inherited = getEnvironmentData(DATA_KEY) as Int32Array | undefined;
    this.#states = inherited ?? new Int32Array(new SharedArrayBuffer(4 * (MAX_WATCHED_THREAD_ID + 1)));
    setEnvironmentData(DATA_KEY, this.#states);
    this.#waitBeforeTerminate();
    if (!isMainThread) this.#saveBeforeBlocking(save);
  }

  /** This thread has made a call since its last checkpoint. */
  markUnsaved(): void {
    if (!isMainThread && this.#states[threadId] === SAVED) Atomics.store(this.#states, threadId, UNSAVED);
  }

  markSaved(): void {
    if (isMainThread || threadId > MAX_WATCHED_THREAD_ID) return;
    Atomics.store(this.#states, threadId, SAVED);
    Atomics.notify(this.#states, threadId);
  }

  /** Whether another thread is waiting for this one to save. */
  isWanted(): boolean {
    return this.#states[threadId] === WANTED;
  }

  /** The thread ids of the workers that have calls not saved. */
  unsaved(): number[] {
    return [UNSAVED, WANTED, GIVEN_UP].flatMap((state) => {
      const ids: number[] = [];
      for (let id = this.#states.indexOf(state); id >= 0; id = this.#states.indexOf(state, id + 1)) ids.push(id);
      return ids;
    });
  }

  /** Waits for all workers of the process to save. */
  awaitAll(): void {
    this.#await(this.unsaved());
  }

  #await(ids: readonly number[]): void {
    const states = this.#states;
    const deadline = now() + MAX_WAIT_MS;
    for (const id of ids) Atomics.compareExchange(states, id, UNSAVED, WANTED);
    for (const id of ids) {
      wait(states, id, WANTED, Math.max(0, deadline - now()));
      Atomics.compareExchange(states, id, WANTED, GIVEN_UP);
    }
  }

  #waitBeforeTerminate(): void {
    const original: (...args: unknown[]) => Promise<number> = Reflect.get(Worker.prototype, 'terminate');
    const awaitOne = (id: number): void => {
      // A worker that has ended has the id -1.
      if (id > 0 && id <= MAX_WATCHED_THREAD_ID) this.#await([id]);
    };
    Worker.prototype.terminate = function terminate(this: Worker, ...args: unknown[]): Promise<number> {
      awaitOne(this.threadId);
      return original.apply(this, args);
    };
  }

  /** An idle worker of piscina or tinypool blocks in `Atomics.wait`, where no timer runs. */
  #saveBeforeBlocking(save: () => void): void {
    const states = this.#states;
    Atomics.wait = (array: unknown, index: unknown, value: unknown, timeout: unknown = Infinity) => {
      if (states[threadId] === SAVED || typeof timeout !== 'number' || timeout <= IDLE_MS) {
        return wait(array, index, value, timeout);
      }
      const deadline = now() + timeout;
      const result = wait(array, index, value, IDLE_MS);
      if (result !== 'timed-out') return result;
      save();
      // The value was as expected at first, so a change while saving is the wake-up that was waited for.
      return wait(array, index, value, Math.max(0, deadline - now())) === 'timed-out' ? 'timed-out' : 'ok';
    };
  }
}
