// The package's entries, read from package.json so that they are listed in one place.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './compile.mjs';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

const moduleOf = (path) => path.replace(/^(\.\/)?dist\/cjs\//, '').replace(/\.js$/, '');

/** What users import: each entry's `name`, such as `sinkmeter/web`, and its `module` in src, such as `streams/web/index`. */
export const ENTRIES = Object.entries(manifest.exports)
  .filter(([, targets]) => typeof targets === 'object')
  .map(([path, targets]) => ({ name: manifest.name + path.slice(1), module: moduleOf(targets.require.default) }));

/** The module of the `sinkmeter` command. */
export const COMMAND = moduleOf(manifest.bin.sinkmeter);

/** The modules that the command preloads into the program that it runs. */
export const COMMAND_PRELOADS = ['cli/preload', 'cli/start-recording'];
