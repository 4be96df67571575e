import { runNode } from '../support/child';

const PROGRAM = `
  const { hasColors, getColorDepth } = require('node:tty').WriteStream.prototype;
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, { TERM: 'xterm-256color' }, JSON.parse(process.argv[1]));
  Object.assign(process.stderr, { isTTY: true, hasColors, getColorDepth });
  require('sinkmeter').instrument(function save() {})();`;

test.each([
  [{}, true],
  [{ TERM: 'dumb' }, false],
  [{ NO_COLOR: '1' }, false],
  [{ NODE_DISABLE_COLORS: '1' }, false],
  [{ FORCE_COLOR: '0' }, false],
])('on a terminal with %j, the default logger uses colour: %s', async (settings, expected) => {
  const { stderr } = await runNode(['--eval', PROGRAM, JSON.stringify(settings)]);
  expect([stderr.includes('[save]'), stderr.includes('\x1b[')]).toEqual([true, expected]);
});
