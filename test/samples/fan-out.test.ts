import { runSample } from '../support/child';

test('the fan-out sample stops on its signal, with one final report from each monitor', async () => {
  const { code, stdout, stderr } = await runSample('fan-out');
  expect([code, stdout]).toEqual([0, 'Stopped after 200 results\nStates: failed, failed, failed, failed\n']);

  const lines = stderr.trim().split('\n');
  expect(lines).toHaveLength(4);
  const count = (name) => Number(new RegExp(`\\[${name}\\] (?:Processed|Latency of) (\\d+)`).exec(stderr)[1]);
  expect(count('merged')).toBeGreaterThanOrEqual(200);
  expect(count('merged')).toBeLessThanOrEqual(count('price') + count('audit'));
  // The source is endless, so only back-pressure keeps it near the slower branch.
  expect(count('orders') - Math.min(count('price'), count('audit'))).toBeLessThan(40);
});
