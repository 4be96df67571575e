// Builds the package. TypeScript compiles each source file into .build/modules, where tests and benchmarks can reach
// internals. Rollup then joins those modules into a few files, as CommonJS in dist/cjs and as ES modules in dist/esm.
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rebuild, ROOT, tsc } from './compile.mjs';
import { COMMAND, COMMAND_PRELOADS, ENTRIES } from './entries.mjs';

const MODULES = join(ROOT, '.build/modules');
const [CJS, ESM] = ['cjs', 'esm'].map((format) => join(ROOT, 'dist', format));

await rebuild(['dist', '.build/modules'], ['src', 'tsconfig.json'], async () => {
  await tsc('--module', 'ES2022', '--moduleResolution', 'bundler', '--outDir', MODULES);
  if (process.exitCode) return;

  // Loaded here, so that a build that is up to date does not wait for Rollup and the compiler's API to load.
  const { bundleCode, bundleDeclarations } = await import('./bundle.mjs');
  const entries = ENTRIES.map(({ module }) => module);
  await bundleCode(MODULES, [...entries, COMMAND, ...COMMAND_PRELOADS], { format: 'cjs', dir: CJS });
  await bundleCode(MODULES, entries, { format: 'es', dir: ESM });
  await bundleDeclarations(MODULES, entries, [CJS, ESM]);
  chmodSync(join(CJS, `${COMMAND}.js`), 0o755);
  for (const folder of [MODULES, ESM]) writeFileSync(join(folder, 'package.json'), '{ "type": "module" }\n');
});
