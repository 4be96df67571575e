/** Whatever takes items one at a time. A promise from `send` holds the sender back until it settles. */
export interface Sink<T> {
  send(item: T): void | PromiseLike<void>;
  close?(): void | PromiseLike<void>;
}
