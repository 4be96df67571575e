import { TEXT_WIDTH, wrap } from '../../profile/text/columns.js';
import { plainText } from '../../reporting/plain-text.js';
import type { StatusReading } from '../read-status.js';
import { statusText } from '../render-status.js';
import { statusTable } from '../status-table.js';
import { type Display, isBackedUp, writeTo } from './display.js';
import { describeProgress, percentDone } from './progress-bar.js';

const INTERVAL_MS = 10_000;

/** Prints a plain table now and then, for a pipe or a file. One that has not changed is not printed again. */
export class PipedDisplay implements Display {
  readonly firstDelayMs = INTERVAL_MS;
  readonly intervalMs = INTERVAL_MS;
  readonly #stream: NodeJS.WritableStream;
  #lastText = '';

  constructor(stream: NodeJS.WritableStream) {
    this.#stream = stream;
  }

  draw(reading: StatusReading, footer: string): void {
    const text = plainTable(reading, footer);
    if (text === this.#lastText || isBackedUp(this.#stream)) return;
    this.#lastText = text;
    writeTo(this.#stream, `\n${text}\n`);
  }

  close(): void {
    this.#lastText = '';
  }
}

/** The table of `renderStatus`, and under it the progress of each stage that has a total. */
export function plainTable(reading: StatusReading, footer = ''): string {
  const sentences = [
    ...reading.progress.map(([name, each]) => `${name}: ${percentDone(each)}, ${describeProgress(each)}`),
    ...(footer === '' ? [] : footer.split('\n')),
  ];
  const lines = sentences.flatMap((sentence) => wrap(plainText(sentence), TEXT_WIDTH));
  return [statusText(statusTable(reading)), ...(lines.length > 0 ? ['', ...lines] : [])].join('\n');
}
