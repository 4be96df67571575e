import { copyFileSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { assertDefaultLogger } from '../expected.mjs';
import { runInChromium } from '../harness/chromium.mjs';
import { esbuild } from '../harness/compilers.mjs';
import { pipeline } from './compilers.mjs';

const OUTPUT = { cjs: 'out/main.cjs', esm: 'out/main.mjs', browser: 'out/main.js' };
const PLACES = { cjs: 'a CommonJS bundle for Node', esm: 'an ES module bundle for Node', browser: 'a browser bundle' };

/** Runs a bundle where it has no node_modules to fall back on. */
function runBundle(trial, kind) {
  if (kind === 'browser') return runInChromium(trial, OUTPUT.browser);
  const alone = join(trial.workspace.root, `deployed-${trial.name}`);
  mkdirSync(alone);
  copyFileSync(trial.path(OUTPUT[kind]), join(alone, basename(OUTPUT[kind])));
  return trial.run('node20', [basename(OUTPUT[kind])], alone);
}

function withEsbuild(trial, kind, { dialect = 'standard', entry = 'src/main.js', ...options } = {}) {
  const platform = kind === 'browser' ? { platform: 'browser' } : { platform: 'node', format: kind };
  return esbuild(trial, dialect, {
    entryPoints: [entry],
    outfile: OUTPUT[kind],
    bundle: true,
    ...platform,
    ...options,
  });
}

async function withWebpack(trial, kind) {
  const webpack = createRequire(import.meta.url)(await trial.tool('bundlers', 'webpack', 'webpack'));
  const stats = await promisify(webpack)({
    mode: 'production',
    context: trial.folder,
    entry: './src/main.js',
    target: kind === 'browser' ? 'web' : 'node',
    output: { path: trial.folder, filename: OUTPUT[kind] },
  });
  if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString('errors-warnings'));
}

async function withVite(trial) {
  const output = { format: 'iife', entryFileNames: basename(OUTPUT.browser) };
  const config = { logLevel: 'warn', build: { outDir: 'out', rolldownOptions: { input: 'src/main.js', output } } };
  trial.write('vite.config.js', `export default ${JSON.stringify(config)};`);
  const { stderr } = await trial.run('node22', [
    join(await trial.tool('bundlers', 'Vite', 'vite'), 'bin/vite.js'),
    'build',
  ]);
  if (stderr !== '') throw new Error(`Vite warns: ${stderr}`);
}

function bundledPipeline(name, dialect, kind, detail, { variants, ...options }) {
  return pipeline(name, dialect, 'esm', 'sdk2', {
    detail,
    variants,
    compile: (trial) => withEsbuild(trial, kind, { dialect, entry: 'src/main.ts', ...options }),
    run: (trial) => runBundle(trial, kind),
  });
}

function defaultLogger(bundler, kind, bundle) {
  return {
    name: `bundle-${bundler}-${kind}`,
    checks: `the default logger in ${PLACES[kind]}`,
    async run(trial) {
      await trial.enter('bare', { fixtures: ['default-logger'] });
      await bundle(trial, kind);
      assertDefaultLogger(await runBundle(trial, kind));
    },
  };
}

export const bundles = [
  ...['standard', 'legacy'].flatMap((dialect) => [
    bundledPipeline('minified', dialect, 'cjs', 'minified, explicit names', { minify: true, variants: ['explicit'] }),
    bundledPipeline('keep-names', dialect, 'cjs', 'minified with `keepNames`', { minify: true, keepNames: true }),
    bundledPipeline('browser', dialect, 'browser', PLACES.browser, { keepNames: true }),
  ]),
  ...['cjs', 'esm', 'browser'].map((kind) => defaultLogger('esbuild', kind, withEsbuild)),
  ...['cjs', 'browser'].map((kind) => defaultLogger('webpack', kind, withWebpack)),
  defaultLogger('vite', 'browser', withVite),
];
