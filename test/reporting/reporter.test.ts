import { Throughput } from 'sinkmeter';
import { runScript } from '../support/child';
import { createRig, settled } from '../support/rig';

function sendThree(options: object) {
  const rig = createRig();
  class Sink {
    @Throughput({ registry: rig.registry, reportBatchSize: 1, ...options })
    send(item: number) {
      return item;
    }
  }
  const sink = new Sink();
  expect([1, 2, 3].map((item) => sink.send(item))).toEqual([1, 2, 3]);
  expect(rig.items('Sink.send')).toMatchObject({ processed: 3, failed: 0 });
  return rig;
}

const FAULTS = [
  ['throws', () => JSON.parse('')],
  ['rejects', () => Promise.reject(new Error('down'))],
] as const;

test.each(FAULTS)('a logger that %s is warned of once, and listeners still hear', async (_how, info) => {
  const warn = jest.fn();
  const { reports } = sendThree({ logger: { info, warn } });
  await settled();
  expect(warn.mock.calls).toEqual([[expect.stringContaining('The logger failed, so lines may be missing')]]);
  expect(reports).toHaveLength(3);
});

test.each(FAULTS)('a listener that %s is warned of once, and the others still hear', async (_how, onReport) => {
  const { reports, warnings, lines } = sendThree({ onReport });
  await settled();
  expect([reports.length, lines.length, warnings]).toEqual([3, 3, [expect.stringContaining('onReport failed')]]);
});

test('a logger that hangs holds nothing up', () => {
  const never = () => new Promise(() => {});
  expect(sendThree({ logger: { info: never, warn: never } }).reports).toHaveLength(3);
});

test('a logger that cannot even warn is warned of on standard error', async () => {
  const { code, stderr } = await runScript(`
    const fail = () => { throw new Error('disk full'); };
    const send = require('sinkmeter').instrument(() => {}, { throughput: { logger: { info: fail, warn: fail }, reportBatchSize: 1 } });
    send(); send();`);
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/^\S+ \S+ WARN \[sinkmeter\] The logger failed.*disk full\n$/),
  ]);
});

test('logger: false is silent and still reports, and a logger with log and warn keeps its this', () => {
  const { lines, reports } = sendThree({ logger: false });
  expect([lines, reports.length]).toEqual([[], 3]);
  const logger = {
    lines: 0,
    log() {
      this.lines++;
    },
    warn() {},
  };
  sendThree({ logger });
  expect(logger.lines).toBe(3);
});

test('a logger that is measured by the stage it logs for does not recurse', () => {
  const { registry, items } = createRig();
  class Log {
    @Throughput({ registry, reportBatchSize: 1, logger: { info: () => log.write(), warn() {} } })
    write() {}
  }
  const log = new Log();
  log.write();
  expect(items('Log.write')?.processed).toBe(2);
});
