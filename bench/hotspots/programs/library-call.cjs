const { readFileSync } = require('node:fs');
const { deflateSync } = require('node:zlib');
const { parse } = require('csv-parse/sync');

function convert(text) {
  const packed = deflateSync(text, { level: 1 }); // free: const packed = '';
  const records = parse(text, { columns: true }); // free: const records = [];
  return packed.length + records.length;
}

const text = readFileSync(process.env.ZIPCODES, 'utf8');
for (let file = 0; file < 4; file++) console.log(convert(text));
