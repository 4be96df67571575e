/** Any object that takes items one at a time. If `send` returns a promise, the sender waits for it. */
export interface Sink<T> {
  send(item: T): void | PromiseLike<void>;
  close?(): void | PromiseLike<void>;
}
