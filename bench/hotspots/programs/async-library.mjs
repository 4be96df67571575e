// The library computes after awaits of its own, so no line of the program is on the stack then.
import { readFile } from 'node:fs/promises';
import { format } from 'prettier';

for (let file = 0; file < 5; file++) {
  const rows = (await readFile(process.env.ZIPCODES, 'utf8')).split('\n', 600);
  const source = `const rows = ${JSON.stringify(rows.map((row) => row.split(',')))};`;
  await format(source, { parser: 'babel' }); // free:
  await readFile(process.env.ZIPCODES); // free:
}
