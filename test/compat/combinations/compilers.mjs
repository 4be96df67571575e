import { assertPipeline } from '../expected.mjs';
import { babel, compilerOptions, esbuild, swc, tsc } from '../harness/compilers.mjs';

const DIALECTS = { standard: 'standard decorators', legacy: '`experimentalDecorators`' };
const FORMATS = { esm: '`import`', cjs: '`require`' };

/** A combination that compiles the pipeline fixture, runs it and compares all that it gives. */
export function pipeline(name, dialect, format, project, { detail, variants = [], compile, run }) {
  return {
    name: `${name}-${dialect}`,
    checks: [DIALECTS[dialect], detail ?? FORMATS[format]].join(', '),
    async run(trial) {
      await trial.enter(project, { fixtures: ['pipeline'], variants: [dialect, ...variants], format });
      await compile?.(trial);
      assertPipeline(await run(trial), dialect);
      trial.uses('API', '@opentelemetry/api');
      trial.uses('SDK', '@opentelemetry/sdk-metrics');
    },
  };
}

const COMPILERS = {
  ts: (trial, { name, dialect }) => tsc(trial, name, compilerOptions(dialect)),
  esbuild: (trial, { dialect, format }) => esbuild(trial, dialect, { entryPoints: ['src/*'], outdir: 'out', format }),
  swc: (trial, { dialect, format }) => swc(trial, dialect, format),
  babel: (trial, { name, dialect, format, runtime }) => babel(trial, name, dialect, format, runtime),
};

// SDK 3 and Babel 8 need Node 22.
const MATRIX = [
  ['ts5.2', 'standard', 'cjs', 'node20', 'sdk2'],
  ['ts5.2', 'legacy', 'esm', 'node22', 'sdk2'],
  ['ts6', 'standard', 'esm', 'node22', 'sdk3'],
  ['ts6', 'legacy', 'cjs', 'node20', 'sdk2'],
  ['ts7', 'standard', 'esm', 'bun', 'sdk2'],
  ['ts7', 'legacy', 'cjs', 'node24', 'sdk3'],
  ['esbuild', 'standard', 'esm', 'node20', 'sdk2'],
  ['esbuild', 'legacy', 'cjs', 'node22', 'sdk3'],
  ['swc', 'standard', 'esm', 'node20', 'sdk2'],
  ['swc', 'legacy', 'cjs', 'node24', 'sdk2'],
  ['babel7', 'standard', 'cjs', 'node20', 'sdk2'],
  ['babel7', 'legacy', 'esm', 'node20', 'sdk2'],
  ['babel8', 'standard', 'esm', 'node24', 'sdk3'],
  ['babel8', 'legacy', 'cjs', 'node22', 'sdk2'],
];

export const compilers = [
  ...MATRIX.map(([name, dialect, format, runtime, project]) =>
    pipeline(name, dialect, format, project, {
      compile: (trial) => COMPILERS[/^[a-z]+/.exec(name)[0]](trial, { name, dialect, format, runtime }),
      run: (trial) => trial.run(runtime, ['out/main.js']),
    }),
  ),
  pipeline('swc-2022-03', 'standard', 'cjs', 'sdk2', {
    detail: 'in their version `2022-03`',
    compile: (trial) => swc(trial, 'standard', 'cjs', '2022-03'),
    run: (trial) => trial.run('node22', ['out/main.js']),
  }),
  pipeline('es2016', 'standard', 'cjs', 'sdk2', {
    detail: 'a target with no `async` and no `#private`',
    compile: (trial) => tsc(trial, 'ts7', { ...compilerOptions('standard'), target: 'ES2016' }),
    run: (trial) => trial.run('node20', ['out/main.js']),
  }),
  pipeline('native-using', 'standard', 'esm', 'sdk3', {
    detail: '`using` left to the runtime',
    compile: (trial) =>
      esbuild(trial, 'standard', {
        entryPoints: ['src/*'],
        outdir: 'out',
        target: 'node24',
        supported: { using: true },
      }),
    run: (trial) => trial.run('node24', ['out/main.js']),
  }),
  ...Object.keys(DIALECTS).map((dialect) =>
    pipeline('bun', dialect, 'esm', 'sdk2', {
      detail: 'TypeScript run as it is',
      compile: (trial) => trial.write('tsconfig.json', { compilerOptions: compilerOptions(dialect) }),
      run: (trial) => trial.run('bun', ['--no-install', 'src/main.ts']),
    }),
  ),
];
