import { inBackgroundEvery } from '../platform/background-timer.js';
import { monotonicClock } from '../platform/clock.js';
import '../platform/well-known-symbols.js';
import { plainText } from '../reporting/plain-text.js';
import { type Display, writeTo } from './live/display.js';
import { PipedDisplay, plainTable } from './live/piped-display.js';
import { isTerminal } from './live/pinned-lines.js';
import { TerminalDisplay } from './live/terminal-display.js';
import type { StatusReading } from './read-status.js';

/** After a draw, this many times its duration passes before the next, so that drawing takes at most 2% of the time. */
const REST_FACTOR = 50;
/** A timer may fire a little before the time that the clock expects. */
const EARLY_SHARE = 0.9;

/** What a live table shows, and where. */
export interface LiveTableOptions {
  readonly stream: NodeJS.WritableStream;
  readonly read: () => StatusReading;
  /** Text to show under the table while it is live. It is wrapped to fit. */
  readonly footer?: () => string;
  /** Whether the table is printed once more at the end, as ordinary output. It is by default. */
  readonly keepLast?: boolean;
}

/** A table that is being shown, until it is disposed of or the process exits. */
export interface LiveTable extends Disposable {
  /** Draws the table if a draw is due. A timer does so too, whenever the event loop turns. */
  readonly refresh: () => void;
}

/** Shows a table that is redrawn in a terminal, and printed now and then on any other stream. */
export function showLiveTable({ stream, read, footer, keepLast = true }: LiveTableOptions): LiveTable {
  const display: Display = isTerminal(stream) ? new TerminalDisplay(stream) : new PipedDisplay(stream);
  let dueAt = monotonicClock() + display.firstDelayMs * EARLY_SHARE;
  let lastDrawMs = 0;
  let closed = false;

  const refresh = (): void => {
    const startedAt = monotonicClock();
    if (closed || startedAt < dueAt) return;
    // The stream may be measured, and then writing to it leads back here.
    dueAt = Infinity;
    try {
      display.draw(read(), footer?.() ?? '');
    } catch (fault) {
      close(() => `sinkmeter stopped showing its status: ${plainText(String(fault))}`);
    }
    const drawMs = monotonicClock() - startedAt;
    // One slow draw says nothing of the next: Ctrl-S, for one, blocks a write to the terminal until Ctrl-Q.
    dueAt = startedAt + Math.max(display.intervalMs * EARLY_SHARE, Math.min(drawMs, lastDrawMs) * REST_FACTOR);
    lastDrawMs = drawMs;
  };
  const close = (lastWords?: () => string): void => {
    if (closed) return;
    closed = true;
    cancelTimer();
    process.off('exit', dispose);
    try {
      display.close();
      if (lastWords) writeTo(stream, `\n${lastWords()}\n`);
    } catch {
      // There is nowhere left to say it, and a throw at exit would change the exit code.
    }
  };
  const dispose = (): void => {
    close(keepLast ? () => plainTable(read()) : undefined);
  };

  const cancelTimer = inBackgroundEvery(display.intervalMs, refresh);
  process.on('exit', dispose);
  refresh();
  return { refresh, [Symbol.dispose]: dispose };
}
