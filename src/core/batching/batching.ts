import type { ItemQueue } from './item-queue.js';

/** The part that one instance's method has in batching. A method in the middle of a chain has both queues. */
export interface Batching {
  /** For a method with `finishedBy`: where its items wait. */
  readonly addsTo: ItemQueue | undefined;
  readonly retries: boolean;
  /** For the method that `finishedBy` names: where it takes its batches from. */
  readonly takesFrom: ItemQueue | undefined;
}
