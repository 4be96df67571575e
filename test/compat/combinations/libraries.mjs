import assert from 'node:assert/strict';
import { compilerOptions, tsc } from '../harness/compilers.mjs';

const LOGGED = [
  'info [rows %s %d] Processed 2 items in 20 milliseconds at 0.100 items/milliseconds',
  'warn [query] Slow call: 250 ms, over the limit of 100 ms',
  'info [rows %s %d] Processed 3 items in 30 milliseconds at 0.100 items/milliseconds',
  'info [query] Latency of 1 call: mean 250 ms, p50 250 ms, p90 250 ms, p99 250 ms, max 250 ms',
];

/** `read` gives the level and the text of one of the logger's JSON records. */
function logger(name, library, project, runtime, read) {
  return {
    name: `logger-${name}`,
    checks: 'fits the type, and gets reports, warnings and the report at exit',
    async run(trial) {
      await trial.enter(project, { fixtures: ['loggers'] });
      trial.uses(library, library);
      await tsc(trial, 'ts7', { ...compilerOptions('standard'), skipLibCheck: true }, [`src/${library}.ts`]);
      const { stdout, stderr } = await trial.run(runtime, [`out/${library}.js`]);
      const records = stdout.trim().split('\n');
      assert.deepEqual(
        records.map((record) => read(JSON.parse(record)).join(' ')),
        LOGGED,
      );
      assert.equal(stderr, '');
    },
  };
}

export const libraries = [
  logger('tslog4', 'tslog', 'sdk2', 'node20', (record) => [record._meta.logLevelName.toLowerCase(), record[0]]),
  logger('tslog5', 'tslog', 'sdk3', 'node22', (record) => [record.level.toLowerCase(), record.message]),
  logger('pino', 'pino', 'sdk2', 'node24', (record) => [record.level, record.msg]),
  logger('winston', 'winston', 'sdk2', 'node20', (record) => [record.level, record.message]),
];
