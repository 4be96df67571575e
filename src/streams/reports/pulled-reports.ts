import type { Report } from '../../core/meters/report.js';
import type { MeterKind } from '../../core/meters/settings.js';
import type { Stage } from '../../core/stages/stage.js';
import type { MonitorState } from '../monitor.js';
import { joinReports } from './join-reports.js';

/** A loop that pulls with no pause of its own would never let the event loop turn, and the data would stop. */
const MIN_WINDOW_MS = 10;

// Taken now, so that a pull still resolves in a test that installs fake timers and does not advance them.
const startTimer = setTimeout;

interface Source {
  readonly state: MonitorState;
  readonly stage: Stage;
  readonly kind: MeterKind;
  readonly enabled: boolean;
}

/** Serves `monitor.reports()`. It holds one report, however many readers there are and however far behind. */
export class PulledReports {
  readonly #source: Source;
  /** Everything reported since the last pull, joined into one report. */
  #unread: Report | undefined;
  #final: Report | undefined;
  #pulledAt = -Infinity;
  readonly #waiting = new Set<() => void>();

  constructor(source: Source) {
    this.#source = source;
  }

  add(report: Report): void {
    this.#unread = joinReports(this.#unread, report);
    if (report.reason === 'final') this.#final = this.#unread;
  }

  /** The monitor's state has changed. */
  wake(): void {
    for (const resume of this.#waiting) resume();
    this.#waiting.clear();
  }

  // A generator would not do, because its `return` would wait behind a pull on a stream that may never start.
  reader(): AsyncIterableIterator<Report> {
    let done = false;
    const isOpen = (): boolean => !done;
    const leave = (): Promise<IteratorResult<Report>> => {
      done = true;
      this.wake();
      return Promise.resolve({ done, value: undefined });
    };
    const reader: AsyncIterableIterator<Report> = {
      [Symbol.asyncIterator]: () => reader,
      next: async () => {
        while (isOpen() && this.#source.state === 'initialized') {
          await new Promise<void>((resume) => this.#waiting.add(resume));
        }
        if (isOpen() && this.#isWindowTooShort()) await new Promise((resume) => startTimer(resume, MIN_WINDOW_MS));
        if (done) return { done, value: undefined };
        const value = this.#source.state === 'running' ? this.#closeWindow() : undefined;
        // Closing the window runs the user's listeners, which may end the stream.
        done = this.#source.state !== 'running';
        if (value !== undefined) return { done: false, value };
        // While measuring is off there is no report to wait for.
        if (!done && !this.#source.enabled) return leave();
        if (!done) return Promise.resolve().then(() => reader.next());
        this.#unread = undefined;
        // There is no final report while measuring is off.
        return this.#final ? { done: false, value: this.#final } : { done: true, value: undefined };
      },
      return: leave,
    };
    return reader;
  }

  #isWindowTooShort(): boolean {
    if (this.#source.state !== 'running') return false;
    return Math.abs(this.#source.stage.timeline.now() - this.#pulledAt) < MIN_WINDOW_MS;
  }

  /** Gives nothing while measuring is off, or when called from a report listener, where a stage makes no new report. */
  #closeWindow(): Report | undefined {
    const { stage, kind } = this.#source;
    this.#pulledAt = stage.timeline.now();
    stage.startRun(kind);
    stage.report(kind);
    const report = this.#unread;
    this.#unread = undefined;
    return report;
  }
}
