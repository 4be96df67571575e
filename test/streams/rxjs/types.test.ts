import { runNode } from '../../support/child';

test("a monitor keeps the values' type after a generic operator", async () => {
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --target es2022 --module node16 --types node';
  const args = [require.resolve('typescript/bin/tsc'), ...flags.split(' '), 'test/streams/rxjs/inferred-types.mts'];
  expect(await runNode(args)).toEqual({ code: 0, stdout: '', stderr: '' });
});
