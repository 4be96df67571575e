import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import winston from 'winston';
import { withReceiver } from '../harness/batching-cases.mjs';
import { until } from '../harness/wait.mjs';

const MIN_LINES = 300;
const MAX_LINES = 3000;

function open() {
  const folder = mkdtempSync(join(tmpdir(), 'sinkmeter-logs-'));
  const texts = () => readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  return {
    filename: join(folder, 'app.log'),
    files: () => texts().length,
    stored: () => texts().join('').split('\n').length - 1,
    close: () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }),
  };
}

export default {
  "winston's File transport, which calls log() again at each rotation": withReceiver(open, async (tools, folder) => {
    const transport = new winston.transports.File({ filename: folder.filename, maxsize: 1000 });
    const seen = new Set();
    let putOff = 0;
    const { log } = transport;
    transport.log = (info, callback) => {
      if (seen.has(info)) putOff++;
      seen.add(info);
      return log.call(transport, info, callback);
    };
    tools.measure(transport, { name: 'file', methods: ['log'], callback: true });
    const logger = winston.createLogger({ transports: [transport] });
    let lines = 0;
    while (lines < MIN_LINES || putOff === 0) {
      assert.ok(lines < MAX_LINES, 'No line came during a rotation.');
      logger.info('a line of the log', { id: lines++ });
      // The transport rotates only between turns of the event loop.
      await nextTurn();
      if (lines % 10 === 0) await until(() => folder.stored() >= lines);
    }
    await until(() => folder.stored() >= lines);
    assert.ok(folder.files() > 1, 'The log was not rotated.');
    tools.assertCounts('file.log', { processed: folder.stored() });
  }),
};
