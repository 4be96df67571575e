import { Writable } from 'node:stream';
import { ThroughputTracker } from 'sinkmeter';
import { renderStatus, showStatus } from 'sinkmeter/status';
import { showLiveTable } from '../../src/status/live-table';
import { readStatus } from '../../src/status/read-status';
import { runScript } from '../support/child';
import { createRig } from '../support/rig';

beforeEach(() => void jest.useFakeTimers({ doNotFake: ['nextTick'] }));
afterEach(() => void jest.useRealTimers());

function setUp(options: { total?: number; reportBatchSize?: number } = {}) {
  const { registry, clock } = createRig();
  const written: string[] = [];
  const stream = new Writable({ write: (chunk, _, done) => (written.push(String(chunk)), done()) });
  const tracker = new ThroughputTracker({ name: 'load', itemsName: 'rows', registry, ...options });
  const work = (rows: number) => (tracker.itemsReceived(rows), clock.advance(1000), tracker.itemsProcessed(rows));
  return { registry, written, stream, work };
}

test('a pipe gets a plain table every 10 seconds if it has changed, and one at the end', () => {
  const { registry, written, stream, work } = setUp();
  const status = showStatus({ registry, stream });
  work(5);
  jest.advanceTimersByTime(9_999);
  expect(written).toEqual([]);
  jest.advanceTimersByTime(30_001);
  expect(written).toEqual([`\n${renderStatus(registry.snapshot())}\n`]);
  work(5);
  jest.advanceTimersByTime(10_000);
  expect(written).toHaveLength(2);
  work(5);
  status[Symbol.dispose]();
  status[Symbol.dispose]();
  expect(written.slice(2)).toEqual([`\n${renderStatus(registry.snapshot())}\n`]);
  expect(jest.getTimerCount()).toBe(0);
});

test('a stage with a total has its progress under the plain table', () => {
  const { registry, written, stream, work } = setUp({ total: 1000 });
  using _status = showStatus({ registry, stream });
  work(250);
  jest.advanceTimersByTime(10_000);
  expect(written[0]).toMatch(/\n\nload: 25%, 250 of 1,000 rows, 3 s left\n$/);
});

test('a loop that lets no timer fire still gets its tables, with its reports', () => {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setInterval', 'clearInterval'] });
  const { registry, written, stream, work } = setUp({ reportBatchSize: 10 });
  using _status = showStatus({ registry, stream });
  work(10);
  jest.advanceTimersByTime(10_000);
  work(10);
  work(10);
  expect(written).toEqual([expect.stringMatching(/\nload .+ 20\n$/)]);
});

test('tables do not pile up in a stream that nobody reads', () => {
  const { registry, work } = setUp();
  const stream = new Writable({ highWaterMark: 1, write: () => undefined });
  using _status = showStatus({ registry, stream });
  const buffered = [1, 2, 3].map(() => (work(1), jest.advanceTimersByTime(10_000), stream.writableLength));
  expect(new Set(buffered).size).toBe(1);
});

test('while measuring is off it says so, and does not ask for decorators', () => {
  const { registry } = createRig();
  const { written, stream } = setUp();
  registry.configure({ enabled: false });
  showStatus({ registry, stream })[Symbol.dispose]();
  expect(written).toEqual([expect.stringMatching(/^\nMeasuring is off, .+\n$/)]);
});

test('a stream that has ended is left alone', () => {
  const { registry, written, stream } = setUp();
  const status = showStatus({ registry, stream });
  stream.end();
  status[Symbol.dispose]();
  expect([written, stream.errored]).toEqual([[], null]);
});

test('a reading that throws ends the table with a line that says why', () => {
  const { written, stream } = setUp();
  const read = () => {
    throw new Error('gone');
  };
  showLiveTable({ stream, read });
  jest.advanceTimersByTime(30_000);
  expect(written).toEqual(['\nsinkmeter stopped showing its status: Error: gone\n']);
});

test.each([
  ['one draw that was held up does not delay the next', [5000, 0, 0, 0, 0, 0], 6],
  ['draws that are always slow come less often', [1000, 1000, 1000, 1000, 1000, 1000], 2],
])('%s', (_, durations, drawsInAMinute) => {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setInterval', 'clearInterval'] });
  const { registry, stream } = setUp();
  let draws = 0;
  const read = () => (jest.advanceTimersByTime(durations[draws++]), readStatus(registry));
  using table = showLiveTable({ stream, read, keepLast: false });
  while (performance.now() < 60_000) {
    jest.advanceTimersByTime(10_000 - (performance.now() % 10_000));
    table.refresh();
  }
  expect(draws).toBe(drawsInAMinute);
});

test('a wrong option is refused by name', () => {
  expect(() => showStatus({ stream: 'out.log' as never })).toThrow(/^showStatus: stream must be a writable stream/);
});

describe('in a process', () => {
  beforeEach(() => void jest.useRealTimers());

  test('it does not keep the process alive, and prints a last table on standard error at exit', async () => {
    const { code, stdout, stderr } = await runScript(`
      require('sinkmeter/status').showStatus();
      require('sinkmeter').instrument(function work() {})();`);
    expect([code, stdout]).toEqual([0, '']);
    expect(stderr).toMatch(/\nstage +rate\/s.+\nwork .+ 1\n/);
    expect(stderr).not.toContain('\u001b');
  });

  test('a stream that fails does not end the process', async () => {
    const run = await runScript(`
      const stream = new (require('node:stream').Writable)({ write: (chunk, _, done) => done(new Error('EPIPE')) });
      require('sinkmeter/status').showStatus({ stream })[Symbol.dispose]();
      setImmediate(() => console.log('alive'));`);
    expect(run).toMatchObject({ code: 0, stdout: 'alive\n' });
  });
});
