import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';

async function archive(path) {
  await stat(path); // free:
  await pipeline(createReadStream(path), createGzip({ level: 7 }), createWriteStream('out.gz')); // free:
}

for (let file = 0; file < 8; file++) await archive(process.env.ZIPCODES);
