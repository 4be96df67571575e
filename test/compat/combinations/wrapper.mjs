import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ROOT } from '../../../scripts/compile.mjs';
import { execute } from '../harness/execute.mjs';

const JEST = join(ROOT, 'node_modules/jest/bin/jest.js');

// The wrapper depends on how V8 treats promises, hooks and stack overflows, which differs between these versions.
// One dialect is enough, because both lead to the same wrapper.
export const wrapper = ['node20.1', 'node22.12', 'node26'].map((runtime) => ({
  name: `wrapper-${runtime}`,
  checks: 'the tests in `test/decorators`, with standard decorators',
  async run(trial) {
    const args = [JEST, 'test/decorators', '--runInBand', '--selectProjects', 'standard'];
    const { stderr } = await execute(await trial.runtime(runtime), args, ROOT);
    assert.match(stderr, /^Tests: .*\d+ passed/m);
  },
}));
