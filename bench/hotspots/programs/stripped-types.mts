// Run by stripping.
import { readFileSync } from 'node:fs';
import { brotliCompressSync, gzipSync } from 'node:zlib';

type Sizes = Record<'gzip' | 'brotli', number>;

function sizesOf(data: Buffer): Sizes {
  const gzip: number = gzipSync(data).length; // free: const gzip = 0;
  const brotli: number = brotliCompressSync(data).length; // free: const brotli = 0;
  return { gzip, brotli };
}

console.log(sizesOf(readFileSync(process.env.ZIPCODES as string).subarray(0, 600_000)));
