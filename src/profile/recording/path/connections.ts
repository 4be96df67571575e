import type { Path } from './path.js';

/** The most idle connections that are watched for a next request. A pool with a queue hands one on at once. */
const MAX_WATCHED = 4;

export interface Socket {
  readonly bytesWritten?: number;
}

interface Use {
  /** `bytesWritten` at the last reply, or once the next request has been seen, after that. */
  written: number;
  /** The turn in which that request was sent. */
  sent: { readonly beganAt: number; readonly end: Path } | undefined;
  /** It has carried several requests at once, so a reply need not be to the latest. */
  multiplexed: boolean;
}

/**
 * Sees a pool hand a connection from one call to the next. A call that queued for one starts from the turn in which its
 * request was sent, so the time in the queue goes to the stages that held the connections.
 */
export class Connections {
  readonly #uses = new WeakMap<Socket, Use>();
  readonly #watched = new Map<Socket, Use>();
  #socket: Socket | undefined = undefined;
  #writtenBefore: number | undefined = undefined;

  /** The turn is that of a socket, which has brought something. */
  turnBegan(socket: Socket): void {
    this.#socket = socket;
    this.#writtenBefore = socket.bytesWritten;
  }

  turnEnded(beganAt: number, path: Path): void {
    this.#socket = undefined;
    if (this.#watched.size === 0) return;
    for (const [socket, use] of this.#watched) {
      const written = socket.bytesWritten ?? use.written;
      if (written === use.written) continue;
      use.written = written;
      use.sent = { beganAt, end: path.copy() };
      this.#watched.delete(socket);
    }
  }

  /** The turn has brought the reply that a call awaited from `start`. If the call was in a queue, gives the end of that. */
  replied(start: Path): Path | undefined {
    const socket = this.#socket;
    const written = this.#writtenBefore;
    if (socket === undefined || written === undefined) return undefined;
    const last = this.#uses.get(socket);
    // Either a second request has followed the first, or this reply has followed the last with no request between.
    const overlapped = last?.sent === undefined ? written === last?.written : written !== last.written;
    const use = { written, sent: undefined, multiplexed: overlapped || last?.multiplexed === true };
    this.#uses.set(socket, use);
    this.#watched.delete(socket);
    if (use.multiplexed) return undefined;
    if (this.#watched.size === MAX_WATCHED) this.#watched.delete(this.#watched.keys().next().value ?? socket);
    this.#watched.set(socket, use);
    return last?.sent !== undefined && last.sent.beganAt > start.at ? last.sent.end : undefined;
  }
}
