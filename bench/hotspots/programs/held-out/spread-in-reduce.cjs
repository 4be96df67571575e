const { readFileSync } = require('node:fs');

const rows = readFileSync(process.env.ZIPCODES, 'utf8').split('\n', 6000);

function indexByCity(records) {
  return records.reduce((index, [zip, , , city]) => {
    return { ...index, [city]: zip }; // free: return index;
  }, {});
}

const records = rows.map((row) => row.split(','));
records.sort((a, b) => String(a[3]).localeCompare(b[3])); // free:
console.log(Object.keys(indexByCity(records)).length);
