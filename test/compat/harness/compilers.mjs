// Each compiler takes a trial's src folder to its out folder, with the settings that docs/compatibility.md gives.
import { mkdirSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { execute } from './execute.mjs';

const require = createRequire(import.meta.url);

/** A strict user's settings. The package's own declarations are checked too. */
export function compilerOptions(dialect) {
  return {
    target: 'ES2022',
    lib: ['ES2022'],
    module: 'Node16',
    types: ['node'],
    strict: true,
    skipLibCheck: false,
    rootDir: 'src',
    outDir: 'out',
    ...(dialect === 'legacy' && { experimentalDecorators: true, emitDecoratorMetadata: true }),
  };
}

/** Checks types and compiles, with `ts5.2`, `ts6` or `ts7`. */
export async function tsc(trial, version, options, include = ['src']) {
  trial.write('tsconfig.json', { compilerOptions: options, include });
  const compiler = join(await trial.tool(version, 'TypeScript', 'typescript'), 'bin/tsc');
  await execute(process.execPath, [compiler, '--project', '.'], trial.folder);
}

export async function esbuild(trial, dialect, options) {
  trial.write('tsconfig.json', { compilerOptions: { experimentalDecorators: dialect === 'legacy' } });
  const { build } = require(await trial.tool('esbuild', 'esbuild', 'esbuild'));
  const { warnings } = await build({ absWorkingDir: trial.folder, target: 'es2022', logLevel: 'silent', ...options });
  if (warnings.length > 0) throw new Error(`esbuild warns: ${warnings.map(({ text }) => text).join('\n')}`);
}

export async function swc(trial, dialect, format, decoratorVersion = '2023-11') {
  const { transformFile } = require(await trial.tool('swc', 'SWC', '@swc/core'));
  const transform = dialect === 'legacy' ? { legacyDecorator: true, decoratorMetadata: true } : { decoratorVersion };
  trial.write('.swcrc', {
    jsc: { parser: { syntax: 'typescript', decorators: true }, target: 'es2022', transform },
    module: { type: format === 'esm' ? 'es6' : 'commonjs' },
  });
  mkdirSync(trial.path('out'));
  for (const file of readdirSync(trial.path('src'))) {
    const { code } = await transformFile(trial.path('src', file), { cwd: trial.folder });
    trial.write(join('out', file.replace(/ts$/, 'js')), code);
  }
}

/** Compiles with `babel7` or `babel8`, which runs on the given runtime. */
export async function babel(trial, version, dialect, format, runtime) {
  const { resolve } = createRequire(join(await trial.tool(version, 'Babel', '@babel/core'), 'package.json'));
  trial.write('babel.config.json', {
    targets: { node: '20' },
    presets: [
      [resolve('@babel/preset-env'), { modules: format === 'esm' ? false : 'commonjs' }],
      // Without this option, Babel 7 drops a class that has both a standard decorator and a static field.
      [resolve('@babel/preset-typescript'), version === 'babel7' ? { allowDeclareFields: true } : {}],
    ],
    plugins: [[resolve('@babel/plugin-proposal-decorators'), { version: dialect === 'legacy' ? 'legacy' : '2023-11' }]],
  });
  const cli = join(await trial.workspace.installed(version), 'node_modules/@babel/cli/bin/babel.js');
  await trial.run(runtime, [cli, 'src', '--extensions', '.ts', '--out-dir', 'out']);
}
