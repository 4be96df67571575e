import { copyFileSync } from 'node:fs';
import { compilerOptions, tsc } from '../harness/compilers.mjs';
import { ENTRIES } from '../harness/entry-names.mjs';

const VERSIONS = ['ts5.2', 'ts6', 'ts7'];
const BUNDLER = { module: 'ES2022', moduleResolution: 'bundler' };

/** TypeScript 6 deprecates the resolution that ignores the exports map, and 7 has dropped it. */
const OTHER_RESOLUTION = { 'ts5.2': { module: 'CommonJS', moduleResolution: 'node10' }, ts6: BUNDLER, ts7: BUNDLER };

export const types = [
  ...VERSIONS.map((version) => ({
    name: `types-root-${version}`,
    checks: 'decorator typing in both dialects, with no optional peer and no `@types/node`',
    async run(trial) {
      await trial.enter('bare', { fixtures: ['typing'] });
      for (const dialect of ['standard', 'legacy']) {
        for (const type of ['module', 'commonjs']) {
          trial.write('package.json', { type });
          await tsc(trial, version, { ...compilerOptions(dialect), types: [], declaration: true });
        }
      }
    },
  })),
  ...VERSIONS.map((version) => ({
    name: `types-entries-${version}`,
    checks: `every entry by \`import\` and \`require\` under \`node16\`, and under \`${OTHER_RESOLUTION[version].moduleResolution}\``,
    async run(trial) {
      await trial.enter('nest11');
      const source = ENTRIES.map((name, index) => `export * as entry${index} from '${name}';\n`).join('');
      for (const extension of ['mts', 'cts', 'ts']) trial.write(`src/entries.${extension}`, source);
      const options = { ...compilerOptions('legacy'), noEmit: true };
      await tsc(trial, version, options, ['src/*.mts', 'src/*.cts']);
      await tsc(trial, version, { ...options, ...OTHER_RESOLUTION[version] }, ['src/entries.ts']);
    },
  })),
  ...VERSIONS.map((version) => ({
    name: `types-sinks-${version}`,
    checks: 'the elements and results that `runWith` and the sinks infer',
    async run(trial) {
      await trial.enter('nest11');
      copyFileSync(new URL('../../sinks/inferred-types.mts', import.meta.url), trial.path('src/sinks.mts'));
      await tsc(trial, version, { ...compilerOptions('standard'), noEmit: true });
    },
  })),
];
