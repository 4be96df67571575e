import { join } from 'node:path';
import { runNode } from '../../support/child';

test('runWith and toWritable leave every kind of Node stream as pipeline does, at every ending', async () => {
  const { code, stdout, stderr } = await runNode([join(__dirname, 'against-pipeline.mjs')]);
  expect([code, stderr]).toEqual([0, '']);
  const results = JSON.parse(stdout);
  const by = (runner: string) => Object.fromEntries(results.map((result) => [result.name, result[runner]]));
  expect(results.length).toBeGreaterThan(150);
  expect(by('runWith')).toEqual(by('pipeline'));
});
