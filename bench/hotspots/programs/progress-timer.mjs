import { execFile } from 'node:child_process';
import { stat } from 'node:fs/promises';
import { promisify } from 'node:util';

const progress = setInterval(() => process.stdout.write('.'), 10); // free: const progress = undefined;
for (let file = 0; file < 8; file++) {
  await stat(process.env.ZIPCODES); // free:
  await promisify(execFile)('gzip', ['-c', process.env.ZIPCODES], { encoding: 'buffer' }); // free:
}
clearInterval(progress);
