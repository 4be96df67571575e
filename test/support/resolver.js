// Lets tests import the package by its own name, and the source by the `.js` and `.cjs` names that it uses itself.
const { join } = require('node:path');
const { exports: entries, name } = require('../../package.json');

const ROOT = join(__dirname, '..', '..');

module.exports = (request, options) => {
  const entry = request.startsWith(name) && entries[`.${request.slice(name.length)}`]?.require;
  if (entry) return join(ROOT, entry.default.replace('dist/cjs', 'src').replace(/\.js$/, '.ts'));
  const ownRelative = request.startsWith('.') && !options.basedir.includes('node_modules');
  if (!ownRelative || !/\.c?js$/.test(request)) return options.defaultResolver(request, options);
  try {
    return options.defaultResolver(request, options);
  } catch {
    return options.defaultResolver(request.replace(/js$/, 'ts'), options);
  }
};
