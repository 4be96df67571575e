const { createReadStream } = require('node:fs');
const { createInterface } = require('node:readline');

const cities = [];
let letters = 0;

createInterface({ input: createReadStream(process.env.ZIPCODES, { end: 1_200_000 }) })
  .on('line', (line) => {
    const city = line.split(',')[3];
    letters += line.replace(/[^a-z]/gi, '').length; // free:
    if (!cities.includes(city)) cities.push(city); // free:
  })
  .on('close', () => console.log(cities.length, letters));
