import { runSample } from '../support/child';

const LINE = /^(.+): (\d+) blocks in ([\d.]+) ms, (\d+) a second, p50 ([\d.]+) µs, p99 ([\d.]+) µs, max ([\d.]+) µs$/;

function parse(line: string) {
  const [, title, ...figures] = LINE.exec(line);
  const [blocks, ms, rate, p50, p99, max] = figures.map(Number);
  return { title, blocks, ms, rate, p50, p99, max };
}

it('the worker-threads sample adds up the figures of three real threads', async () => {
  const { code, stdout, stderr } = await runSample('worker-threads');
  expect([code, stderr]).toEqual([0, '']);
  const workers = stdout.trim().split('\n').map(parse);
  const together = workers.pop();
  const ofWorkers = (figure: string) => workers.map((worker) => worker[figure]);

  expect(ofWorkers('blocks')).toEqual([10_000, 20_000, 30_000]);
  expect(together).toMatchObject({ title: 'together', blocks: 60_000, max: Math.max(...ofWorkers('max')) });
  // However the threads overlap, the time in which any ran is between the longest and the sum. 1 ms is for rounding.
  expect(together.ms).toBeGreaterThan(Math.max(...ofWorkers('ms')) - 1);
  expect(together.ms).toBeLessThan(ofWorkers('ms').reduce((sum, ms) => sum + ms) + 1);
  expect((together.rate * together.ms) / 1000 / 60_000).toBeCloseTo(1, 2);
  for (const percentile of ['p50', 'p99']) {
    expect(together[percentile]).toBeGreaterThanOrEqual(Math.min(...ofWorkers(percentile)));
    expect(together[percentile]).toBeLessThanOrEqual(Math.max(...ofWorkers(percentile)));
  }
});
