// Builds the package twice: as CommonJS in dist/cjs, and as ES modules in dist/esm.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rebuild, ROOT, tsc } from './compile.mjs';

await rebuild('dist', ['src', 'tsconfig.json'], async () => {
  await Promise.all([tsc(), tsc('--module', 'ES2022', '--moduleResolution', 'bundler', '--outDir', 'dist/esm')]);
  writeFileSync(join(ROOT, 'dist/esm/package.json'), '{ "type": "module" }\n');
});
