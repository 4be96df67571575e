import { Buffer } from 'node:buffer';
import { Transform, type TransformCallback } from 'node:stream';
import { LinkWatch } from '../link-watch.js';
import { asMonitor, type Monitor } from '../monitor.js';
import { MonitorCore } from '../monitor-core.js';
import type { ThroughputMonitorOptions } from '../monitor-options.js';
import { MONITOR_BUFFERING } from './buffering.js';
import { followPipes } from './piped-monitors.js';

/**
 * A stream that counts the objects, strings or buffers that pass through it, and leaves them as they are.
 *
 * @example
 * await pipeline(source, throughputMonitor({ name: 'rows', reportIntervalMs: 5000 }), sink);
 */
export function throughputMonitor<T = unknown>(options?: ThroughputMonitorOptions<T>): Transform & Monitor {
  const monitor = new MonitorCore('throughput', 'throughputMonitor', options);
  return asMonitor(new CountingStream(new LinkWatch(monitor)), monitor);
}

class CountingStream extends Transform {
  readonly #watch: LinkWatch;

  constructor(watch: LinkWatch) {
    super(MONITOR_BUFFERING);
    this.#watch = watch;
    followPipes(this, watch.neighbours);
    // From then on, only downstream keeps the stream from ending.
    this.once('finish', () => watch.pressure?.setWanted(false));
    this.once('end', () => {
      watch.complete();
    });
  }

  override _transform(chunk: unknown, encoding: BufferEncoding | undefined, done: TransformCallback): void {
    const element = typeof chunk === 'string' ? withEncoding(chunk, encoding) : chunk;
    this.#watch.pass(element);
    // Not through `done`, which would drop an element that is undefined.
    if (this.push(element)) this.#watch.wanted();
    done();
  }

  override _read(size: number): void {
    this.#watch.wanted();
    super._read(size);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (error) this.#watch.fail();
    else this.#watch.cancel();
    done(error);
  }
}

/** An encoding cannot travel on with its string, so `write('ff', 'hex')` goes on as the bytes that it stands for. */
function withEncoding(text: string, encoding: string | undefined): string | Buffer {
  if (!encoding || encoding === 'utf8' || /^utf-?8$/i.test(encoding) || !Buffer.isEncoding(encoding)) return text;
  return Buffer.from(text, encoding);
}
