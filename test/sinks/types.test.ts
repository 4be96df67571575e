import { runNode } from '../support/child';

test('element and result types are inferred exactly, and a sink of the wrong type does not compile', async () => {
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --target es2022 --module node16 --types node';
  const compiler = require.resolve('typescript/bin/tsc');
  const { code, stdout } = await runNode([compiler, ...flags.split(' '), 'test/sinks/inferred-types.mts']);
  expect({ code, stdout }).toEqual({ code: 0, stdout: '' });
});
