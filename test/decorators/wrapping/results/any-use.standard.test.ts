import { join } from 'node:path';
import { hooksSurviveStackOverflow } from '../../../../src/platform/stack-overflow';
import { runNode } from '../../../support/child';

const PROGRAM = join(__dirname, 'programs', 'compare-uses.cjs');

test.each([
  ['', ['1', '1500']],
  [', inside an AsyncLocalStorage', ['2', '500', '--async-context']],
])('any use of any kind of result gives the same values and unhandled rejections when measured%s', async (_, args) => {
  const { stdout } = await runNode([PROGRAM, ...args, ...(hooksSurviveStackOverflow() ? [] : ['--no-hook'])]);
  expect(stdout).toBe(`${args[1]} agree\n`);
});
