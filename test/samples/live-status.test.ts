import { runNode } from '../support/child';

test('piped, the sample keeps its own output and ends with a plain table', async () => {
  const { code, stdout, stderr } = await runNode(['.build/samples/live-status.js', '700']);
  expect([code, stdout]).toEqual([0, 'Skipped order 700: duplicate key\n']);
  expect(stderr).toMatch(/\nDb\.insert .+ 1 +0 +700\n\nImporter\.send: 100%, 700 of 700 orders\n$/);
});
