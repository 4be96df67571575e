import { executionAsyncId, triggerAsyncId } from 'node:async_hooks';
import type { Frame } from '../frame.js';
import type { Account } from './account.js';
import type { Path } from './path.js';

/** The most ended calls that are kept. Past that, the oldest is taken never to be awaited. */
const MAX_KEPT = 64;
/** A stage's ends are no longer kept once so many of them in a row were already awaited when they ended. */
const ENOUGH_PROMPT_AWAITS = 16;

interface End {
  readonly path: Path;
  readonly account: Account;
  readonly parent: Frame | undefined;
  readonly turn: number;
}

/** Finds out who waits for the calls that have ended. That shows only afterwards, when code goes on from the promise. */
export class CallEnds {
  /** By the async id of the promise whose reaction ended the call, which is the promise that the caller has. */
  readonly #unawaited = new Map<number, End>();

  /** A call that began in an earlier turn has ended. */
  add(account: Account, parent: Frame | undefined, path: Path, turn: number): void {
    if (account.promptAwaits >= ENOUGH_PROMPT_AWAITS) {
      if (parent !== undefined) parent.followed.awaitedChild(path);
      return;
    }
    if (this.#unawaited.size === MAX_KEPT) this.#unawaited.delete(this.#unawaited.keys().next().value ?? 0);
    this.#unawaited.set(executionAsyncId(), { path: path.copy(), account, parent, turn });
  }

  /** Code goes on after an `await` or the like. If that was for a call, it could not have gone on before the call's end. */
  resumed(path: Path, turn: number): void {
    if (this.#unawaited.size === 0) return;
    const awaitedId = triggerAsyncId();
    const end = this.#unawaited.get(awaitedId);
    if (end === undefined) return;
    this.#unawaited.delete(awaitedId);
    const { account, parent } = end;
    account.countAwait(end.turn === turn);
    path.join(end.path);
    if (parent?.active === true) parent.followed.awaitedChild(path);
  }
}
