// A Writable that you already have, with two decorators added. It reports when it closes.
import { createHash } from 'node:crypto';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Latency, Throughput } from 'sinkmeter';

@Throughput({ count: 'bytes', action: 'Hashed', reportBatchSize: 5_000_000, timeUnit: 'auto' })
@Latency()
class Checksum extends Writable {
  readonly hash = createHash('sha256');

  override _write(chunk: Buffer, _encoding: BufferEncoding, done: (error?: Error | null) => void): void {
    this.hash.update(chunk);
    setImmediate(done);
  }
}

async function main(): Promise<void> {
  const checksum = new Checksum();
  const chunks = Array.from({ length: 1200 }, () => 'é'.repeat(5000));
  await pipeline(Readable.from(chunks), checksum);
  console.log(`sha256 ${checksum.hash.digest('hex')}`);
}

void main();
