import type { Reading } from '../core/meters/report.js';
import type { Settings } from '../core/meters/settings.js';
import { type CancelTimer, unnoticedAfter } from '../platform/background-timer.js';
import type { Timeline } from '../platform/timeline.js';

const UNPACED_BATCH_LINES = 20;
const BATCH_LINE_GAP_MS = 1000;

const FIRST_SILENCE_MS = 10_000;
const LONGEST_SILENCE_MS = 300_000;
const SILENCE_WITH_TOTAL_MS = 5000;

/** Decides which lines of one run are logged, and when a run that has been silent logs one more. */
export class LinePace {
  readonly #timeline: Timeline;
  /** The last line that described the whole run. */
  #lastLine: string | undefined;
  #lastLineAt: number;
  #batchLines = 0;
  #wasIdle = false;
  #silenceMs = FIRST_SILENCE_MS;
  #cancelTimer: CancelTimer | undefined;

  constructor(timeline: Timeline, runStartedAt: number) {
    this.#timeline = timeline;
    this.#lastLineAt = runStartedAt;
  }

  /** Whether to log a report's line. */
  admits({ reason, figures }: Reading, line: string, { pacesLines }: Settings): boolean {
    if (reason === 'final') return line !== this.#lastLine;
    if (reason === 'interval') {
      const wasIdle = this.#wasIdle;
      this.#wasIdle = figures.window.count === 0 && (figures.kind === 'latency' || figures.window.failed === 0);
      return !(wasIdle && this.#wasIdle);
    }
    if (pacesLines) {
      const now = this.#timeline.now();
      const isPaced = reason === 'batch' && ++this.#batchLines > UNPACED_BATCH_LINES;
      if (isPaced && now - this.#lastLineAt < BATCH_LINE_GAP_MS) return false;
      this.#lastLineAt = now;
    }
    this.#lastLine = line;
    return true;
  }

  /**
   * Logs the run so far if it has been silent for long enough, and otherwise looks again when it will have been. It
   * stops looking when there is nothing new to say, until work finishes again.
   *
   * @param read gives the line for the run so far, or undefined if the run is over.
   */
  breakSilence(hasTotal: boolean, read: () => string | undefined, log: (line: string) => void): void {
    const now = this.#timeline.now();
    const leftMs = this.#lastLineAt + (hasTotal ? SILENCE_WITH_TOTAL_MS : this.#silenceMs) - now;
    if (leftMs > 0) {
      this.#cancelTimer ??= unnoticedAfter(Math.min(Math.ceil(leftMs), LONGEST_SILENCE_MS), () => {
        this.#cancelTimer = undefined;
        this.breakSilence(hasTotal, read, log);
      });
      return;
    }
    const line = read();
    if (line === undefined || line === this.#lastLine) return;
    this.#lastLine = line;
    this.#lastLineAt = now;
    this.#silenceMs = Math.min(this.#silenceMs * 2, LONGEST_SILENCE_MS);
    this.stop();
    this.breakSilence(hasTotal, read, log);
    log(line);
  }

  stop(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }
}
