import { runSample } from '../support/child';

test('the nested sinks report by their own batch sizes and units, innermost first', async () => {
  const { code, stderr } = await runSample('nested-sinks');
  const reports = [...stderr.matchAll(/\[(\w+)\] Discarded (\S+) strings in \S+ (\w+)/g)].map((match) =>
    match.slice(1).join(' '),
  );
  expect([code, ...reports]).toEqual([
    0,
    'fine 250,000 milliseconds',
    'fine 500,000 milliseconds',
    'fine 750,000 milliseconds',
    'fine 1,000,000 milliseconds',
    'coarse 1,000,000 minutes',
    'fine 1,100,000 milliseconds',
    'coarse 1,100,000 minutes',
  ]);
});
