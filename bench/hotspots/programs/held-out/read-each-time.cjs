const { readFileSync, statSync } = require('node:fs');

function lookUp(zip) {
  const text = readFileSync(process.env.ZIPCODES, 'utf8'); // free: const text = (lookUp.text ??= readFileSync(process.env.ZIPCODES, 'utf8'));
  statSync(process.env.ZIPCODES); // free:
  return text.indexOf(`\n${zip},`);
}

for (let zip = 1000; zip < 1500; zip++) lookUp(`0${zip}`);
