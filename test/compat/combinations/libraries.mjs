import assert from 'node:assert/strict';
import { assertNestApp, LOGGED } from '../expected.mjs';
import { compilerOptions, tsc } from '../harness/compilers.mjs';

/** `read` gives the level and the text of one of the logger's JSON records. */
function logger(name, library, project, runtime, read) {
  return {
    name: `logger-${name}`,
    checks: 'fits the type, and gets reports, warnings and the report at exit',
    async run(trial) {
      await trial.enter(project, { fixtures: ['loggers'] });
      trial.uses(library, library);
      await tsc(trial, 'ts7', compilerOptions('standard'), [`src/${library}.ts`]);
      // Several times, since a line that is lost at exit is lost in a race.
      for (let round = 0; round < 10; round++) {
        const { stdout, stderr } = await trial.run(runtime, [`out/${library}.js`]);
        const records = stdout.trim().split('\n');
        assert.deepEqual(
          records.map((record) => read(JSON.parse(record)).join(' ')),
          LOGGED,
        );
        assert.equal(stderr, '');
      }
    },
  };
}

function nest(project, compiler, format, runtime) {
  return {
    name: project,
    checks: `routes, guards, scopes, \`SinkmeterModule\` and shutdown, by \`${format === 'esm' ? 'import' : 'require'}\``,
    async run(trial) {
      await trial.enter(project, { fixtures: ['nest'], format });
      trial.uses('NestJS', '@nestjs/core');
      trial.uses('reflect-metadata', 'reflect-metadata');
      await tsc(trial, compiler, compilerOptions('legacy'));
      assertNestApp(await trial.run(runtime, ['out/main.js']));
    },
  };
}

export const libraries = [
  nest('nest10', 'ts5.2', 'cjs', 'node20'),
  nest('nest11', 'ts6', 'cjs', 'node22'),
  nest('nest12', 'ts7', 'esm', 'node24'),
  logger('tslog4', 'tslog', 'sdk2', 'node20', (record) => [record._meta.logLevelName.toLowerCase(), record[0]]),
  logger('tslog5', 'tslog', 'sdk3', 'node22', (record) => [record.level.toLowerCase(), record.message]),
  logger('pino', 'pino', 'sdk2', 'node24', (record) => [record.level, record.msg]),
  logger('winston', 'winston', 'sdk2', 'node20', (record) => [record.level, record.message]),
];
