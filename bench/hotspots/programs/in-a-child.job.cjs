const { scrypt } = require('node:crypto');
const { readFile } = require('node:fs/promises');
const { promisify } = require('node:util');

async function job() {
  for (let user = 0; user < 24; user++) {
    await readFile(process.env.ZIPCODES); // free:
    await promisify(scrypt)(`secret ${user}`, 'salt', 64); // free:
  }
}

job();
