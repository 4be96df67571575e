import { copyFile, rm } from 'node:fs/promises';
import { create } from 'tar';

for (let backup = 0; backup < 8; backup++) {
  await copyFile(process.env.ZIPCODES, 'zipcodes.csv');
  await create({ gzip: true, file: 'backup.tgz' }, ['zipcodes.csv']); // free:
  await rm('zipcodes.csv'); // free:
}
