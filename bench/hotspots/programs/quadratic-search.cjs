const { readFileSync } = require('node:fs');

const seen = [];

function isNew(zip) {
  for (let at = 0; at < seen.length; at++) if (seen[at] === zip) return false; // free:
  return true;
}

function load(rows) {
  let size = 0;
  for (const row of rows) {
    const fields = row.split(',');
    if (isNew(Number(fields[0]))) seen.push(Number(fields[0]));
    size += JSON.stringify({ fields }, null, 2).length; // free:
  }
  return size;
}

console.log(load(readFileSync(process.env.ZIPCODES, 'utf8').split('\n')));
