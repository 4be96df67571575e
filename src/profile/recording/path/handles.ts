import { SUSPECT_GAP_MS } from '../../tuning.js';
import type { Frame } from '../frame.js';
import type { Account } from './account.js';
import type { Resource } from './event-loop.js';
import type { LoopActivity } from './loop-activity.js';
import type { Origin } from './origin.js';
import type { Arrival } from './path.js';
import type { Turns } from './turns.js';

/**
 * Follows the turns of long-lived handles, such as sockets. A handle stands for no one wait, so its turn belongs to
 * whatever it turns out to wake: a call, or else other code.
 */
export class Handles {
  readonly #turns: Turns;
  readonly #activity: LoopActivity;
  readonly #outside: Account;
  #claimableBy: 'anyone' | 'calls' | undefined = undefined;
  /** When code outside any call last took a turn. */
  #takenAt = -Infinity;
  /** How long a handle has waited for the thread, in its turns since the last that ended a call's wait. */
  readonly #delays = new WeakMap<Resource, number>();
  readonly #bytesWritten = new WeakMap<Resource, number>();

  constructor(turns: Turns, activity: LoopActivity, outside: Account) {
    this.#turns = turns;
    this.#activity = activity;
    this.#outside = outside;
  }

  /** Who may still turn out to have waited for this turn. */
  get claimableBy(): 'anyone' | 'calls' | undefined {
    return this.#claimableBy;
  }

  /** A handle that `opener` made has woken the turn. Gives the new work that it seems to bring, if any. */
  woke(opener: Frame | undefined): Arrival | undefined {
    const turns = this.#turns;
    const { kind, resource, beganAt, polledAt } = turns.current;
    const from = opener?.waitsAlone === true && kind !== 'request' ? opener.followed.path : undefined;
    const account = opener?.record.account;
    // A handle that a waiting call opened, such as a child process's pipe, most likely brings something for that call.
    if (from !== undefined && account !== undefined) {
      account.countWait(from, turns.takeOver(from, account, polledAt, beganAt), 1);
      this.#claimableBy = 'calls';
      return undefined;
    }
    // Until it shows what the turn wakes, it goes on from the turn before.
    const readyAt = turns.takeOver(turns.foreground, this.#outside, this.#activity.awakeSince, beganAt);
    this.#claimableBy = 'anyone';
    // Standard input is read only as fast as the program takes it.
    if (kind !== 'request' && (kind !== 'socket' || resource.fd === 0)) return undefined;
    const arrival: Arrival = kind === 'request' ? { by: 'http' } : { by: 'socket', socket: resource };
    turns.path.arrive(arrival, readyAt - turns.waitedFrom);
    return arrival;
  }

  /** The turn is an immediate's, to which a handle's turn passed what it had brought before any call claimed that. */
  passedOn(): void {
    this.#claimableBy = 'calls';
  }

  turnEnded(): void {
    const { kind, resource, beganAt, polledAt } = this.#turns.current;
    if (kind === 'handle' && this.#claimableBy !== undefined) {
      this.#delays.set(resource, (this.#delays.get(resource) ?? 0) + beganAt - polledAt);
    }
    this.#claimableBy = undefined;
  }

  /** Code that was waiting since an earlier turn goes on. */
  resumed({ frame, path }: Origin): void {
    if (frame?.waitsAlone === true && this.claimFor(frame)) return;
    if (this.#claimableBy !== 'anyone' || path === undefined) return;
    this.#claimableBy = 'calls';
    this.#takenAt = this.#turns.path.at;
    const turns = this.#turns;
    const { arrival, at } = turns.path;
    const isNewWork = arrival !== undefined && (arrival.by === 'http' || !this.#socketSentSinceLastRead());
    const readyAt = turns.takeOver(path, frame?.account ?? this.#outside, turns.current.polledAt, at);
    if (isNewWork) turns.path.arrive(arrival, readyAt - path.at);
  }

  /** Takes the turn, if it is still free, for the reply that a call has waited for since its code last ran. */
  claimFor(frame: Frame): boolean {
    if (this.#claimableBy === undefined) return false;
    const turns = this.#turns;
    const start = frame.followed.path;
    const { account } = frame.record;
    if (start === undefined || account === undefined || start.at >= turns.current.beganAt) return false;
    // A call that only passes on a promise ends in a reaction, which resumes its caller's context a moment earlier.
    if (this.#claimableBy === 'anyone' || turns.path.at - this.#takenAt < SUSPECT_GAP_MS) turns.giveCodeTo(account);
    this.#claimableBy = undefined;
    const now = turns.path.at;
    const readyAt = Math.max(start.at, turns.current.polledAt - this.#takeDelay());
    account.countWait(start, turns.takeOver(start, account, readyAt, now), 1);
    return true;
  }

  /** If something was sent on the turn's socket since it last woke code, then what it brings is a reply. */
  #socketSentSinceLastRead(): boolean {
    const { kind, resource } = this.#turns.current;
    const written = kind === 'socket' ? (resource.handle ?? resource).bytesWritten : undefined;
    if (written === undefined) return true;
    const before = this.#bytesWritten.get(resource) ?? 0;
    this.#bytesWritten.set(resource, written);
    return written > before;
  }

  /** Work that takes several turns, as that of zlib does, stands still before each until the thread is free. */
  #takeDelay(): number {
    const { kind, resource } = this.#turns.current;
    if (kind !== 'handle') return 0;
    const delayMs = this.#delays.get(resource) ?? 0;
    this.#delays.delete(resource);
    return delayMs;
  }
}
