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
      // ts-jest takes Node16 only in its transpile-only mode, and that mode fails on TypeScript 5.2.
      const modules = project === 'jest29' ? { module: 'CommonJS', esModuleInterop: true } : { isolatedModules: true };
      trial.write('tsconfig.json', { compilerOptions: { ...compilerOptions(dialect), ...modules } });
      trial.write('jest.config.json', {
        testEnvironment,
        cacheDirectory: '<rootDir>/cache',
        transform: { '\\.ts$': ['ts-jest', { useESM: esm }] },
        extensionsToTreatAsEsm: esm ? ['.ts'] : [],
        // The usual mapping for imports that end in .js. It applies inside the package too, which must bear it.
        moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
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
