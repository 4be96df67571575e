const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');

/** The path of a program on the PATH, or `undefined`. */
exports.findProgram = function findProgram(name) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
};
