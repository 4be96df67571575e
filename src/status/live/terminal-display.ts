import { monotonicClock } from '../../platform/clock.js';
import { showsColour } from '../../reporting/shows-colour.js';
import type { StatusReading } from '../read-status.js';
import { type Display, isBackedUp } from './display.js';
import { frameOf } from './frame.js';
import { PinnedLines, type Terminal } from './pinned-lines.js';
import { RateHistory } from './rate-history.js';

/** A terminal smaller than this shows no table until it grows. */
const [FEWEST_COLUMNS, FEWEST_ROWS] = [20, 8];

/** Redraws the table at the bottom of a terminal, in at most half of its rows. */
export class TerminalDisplay implements Display {
  readonly firstDelayMs = 0;
  readonly intervalMs = 500;
  readonly #terminal: Terminal;
  readonly #pinned: PinnedLines;
  readonly #history = new RateHistory();

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
    this.#pinned = new PinnedLines(terminal);
  }

  draw(reading: StatusReading, footer: string): void {
    this.#history.sample(reading.snapshot, monotonicClock());
    if (isBackedUp(this.#terminal)) return;
    const colour = showsColour(this.#terminal);
    this.#pinned.show((columns, rows) =>
      columns < FEWEST_COLUMNS || rows < FEWEST_ROWS
        ? []
        : frameOf({ reading, history: this.#history, footer, width: columns, height: Math.floor(rows / 2), colour }),
    );
  }

  close(): void {
    this.#pinned.close();
  }
}
