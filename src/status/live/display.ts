import type { StatusReading } from '../read-status.js';

/** One way of showing the live table. */
export interface Display {
  /** The time before the first draw, and between draws. */
  readonly firstDelayMs: number;
  readonly intervalMs: number;
  draw(reading: StatusReading, footer: string): void;
  /** Leaves the stream as it was found. */
  close(): void;
}

/** Writes to a stream that belongs to the program, which must not fail because that stream has closed. */
export function writeTo(stream: NodeJS.WritableStream, text: string): void {
  if (!stream.writable) return;
  stream.write(text, (error) => {
    // A closed pipe emits the error next, and with no listener that would end the process.
    if (error && stream.listenerCount('error') === 0) stream.once('error', () => undefined);
  });
}

/** Whether a stream's buffer is full. Tables are then skipped, so that they do not pile up in memory. */
export function isBackedUp(stream: NodeJS.WritableStream): boolean {
  return 'writableNeedDrain' in stream && stream.writableNeedDrain === true;
}
