import { runSample } from '../support/child';

test('the annotated Writable counts bytes, not characters, and reports when it closes', async () => {
  const { code, stdout, stderr } = await runSample('writable');
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^sha256 [0-9a-f]{64}\n$/)]);
  expect(stderr.match(/Hashed \S+ MB|Latency of \S+ calls/g)).toEqual([
    'Hashed 5 MB',
    'Hashed 10 MB',
    'Hashed 12 MB',
    'Latency of 1,200 calls',
  ]);
});
