import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

for (let file = 0; file < 8; file++) {
  const data = readFileSync(process.env.ZIPCODES);
  const digest = createHash('sha3-512').update(data).digest('hex'); // free: const digest = '';
  const packed = execFileSync('gzip', ['-6'], { input: data }); // free: const packed = '';
  console.log(digest, packed.length);
}
