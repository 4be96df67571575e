import type { Origin } from './origin.js';
import { bothPaths, type Path } from './path.js';

interface Queued {
  readonly request: Origin;
  next: Queued | undefined;
}

/**
 * Mirrors libuv's thread pool, which takes requests in order. A request that had to queue starts from the path of the
 * one that made room for it, so the time in the queue goes to the stages that occupied the pool.
 */
export class ThreadPool {
  readonly #size: number;
  readonly #running = new Set<Origin>();
  readonly #queued = new Set<Origin>();
  #first: Queued | undefined = undefined;
  #last: Queued | undefined = undefined;
  /** Synchronous crypto functions make requests too. Only a moment later does it show whether one will call back. */
  #latest: { readonly request: Origin; readonly resource: object } | undefined = undefined;

  constructor(size: number) {
    this.#size = size;
  }

  add(request: Origin, resource: object): void {
    this.#admitLatest();
    this.#latest = { request, resource };
  }

  /** A request has ended, at the end of this path. */
  remove(request: Origin, path: Path): void {
    this.#admitLatest();
    if (!this.#running.delete(request)) {
      if (!this.#queued.delete(request)) return;
      // It cannot have been in the queue, so a request that never calls back is holding a place here.
      for (const oldest of this.#running) if (this.#running.delete(oldest)) break;
    }
    while (this.#first !== undefined && this.#running.size < this.#size) {
      const next = this.#first.request;
      this.#first = this.#first.next;
      if (!this.#queued.delete(next)) continue;
      this.#running.add(next);
      next.path = bothPaths(path, next.path);
    }
    if (this.#first === undefined) this.#last = undefined;
  }

  #admitLatest(): void {
    if (this.#latest === undefined) return;
    const { request, resource } = this.#latest;
    this.#latest = undefined;
    if (!('oncomplete' in resource || 'ondone' in resource || 'promise' in resource)) return;
    if (this.#running.size < this.#size) {
      this.#running.add(request);
      return;
    }
    const queued: Queued = { request, next: undefined };
    this.#queued.add(request);
    if (this.#last === undefined) this.#first = queued;
    else this.#last.next = queued;
    this.#last = queued;
  }
}
