const { pbkdf2 } = require('node:crypto');
const { readFile } = require('node:fs');

function register(user) {
  if (user === 200) return;
  const save = () => register(user + 1);
  const hash = () => {
    pbkdf2(`secret ${user}`, 'salt', 20_000, 32, 'sha256', save); // free: save();
  };
  readFile(__filename, hash); // free: hash();
}

register(0);
