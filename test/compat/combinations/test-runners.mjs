import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertPipeline } from '../expected.mjs';
import { compilerOptions } from '../harness/compilers.mjs';

function jest(name, checks, { project, runtime, dialect, format = 'cjs', testEnvironment = 'node' }) {
  return {
    name,
    checks,
    async run(trial) {
      await trial.enter(project, { fixtures: ['pipeline', 'jest'], variants: [dialect], format });
      const esm = format === 'esm';
      trial.write('tsconfig.json', { compilerOptions: { ...compilerOptions(dialect), isolatedModules: true } });
      trial.write('jest.config.json', {
        testEnvironment,
        cacheDirectory: '<rootDir>/cache',
        transform: { '\\.ts$': ['ts-jest', { useESM: esm }] },
        extensionsToTreatAsEsm: esm ? ['.ts'] : [],
        // Only for the fixture's own imports. The package must resolve with no help.
        moduleNameMapper: { '^\\./(clock|dialect|naming|pipeline|sdk|stages)\\.js$': './$1.ts' },
      });
      const cli = join(trial.uses('Jest', 'jest'), 'bin/jest.js');
      trial.uses('ts-jest', 'ts-jest');
      trial.uses('TypeScript', 'typescript');
      const flags = esm ? ['--experimental-vm-modules'] : [];
      const { stdout } = await trial.run(runtime, [...flags, cli, '--json', '--runInBand', '--detectOpenHandles']);
      const { numPassedTests, openHandles } = JSON.parse(stdout);
      assert.deepEqual({ numPassedTests, openHandles }, { numPassedTests: 4, openHandles: [] });
      assertPipeline({ stdout: readFileSync(trial.path('observed.json'), 'utf8'), stderr: '' }, dialect);
    },
  };
}

export const testRunners = [
  jest('jest29', '`experimentalDecorators`, CommonJS', { project: 'jest29', runtime: 'node20', dialect: 'legacy' }),
  jest('jest30-cjs', 'standard decorators, CommonJS', { project: 'jest30', runtime: 'node22', dialect: 'standard' }),
  jest('jest30-esm', 'standard decorators, ES modules', {
    project: 'jest30',
    runtime: 'node24',
    dialect: 'standard',
    format: 'esm',
  }),
  jest('jest30-jsdom', '`experimentalDecorators`, the jsdom environment', {
    project: 'jest30',
    runtime: 'node20',
    dialect: 'legacy',
    testEnvironment: 'jsdom',
  }),
];
