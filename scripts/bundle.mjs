// Joins compiled modules into one file for each entry, and chunks for what entries share.
//
// Rollup leaves the code as TypeScript wrote it: comments, `const`, classes and #private members stay, and a call
// into another chunk goes through no getter. The speed of a measured call depends on that.
import { readFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { ROOT } from './compile.mjs';
import { COMMAND } from './entries.mjs';

/** The declarations need the types of `Symbol.dispose`, which a user's `lib` may lack. */
const DISPOSABLE_TYPES = '/// <reference lib="esnext.disposable" />';

/** An entry may export nothing, ESLint reports circles, and a type that an export only refers to has no public name. */
const HARMLESS = /^EMPTY_BUNDLE|^CIRCULAR_DEPENDENCY|private shared type exports/;

/** Writes the code of some entries, which are named by their path in `from`, in one format. */
export async function bundleCode(from, entries, { format, dir }) {
  const lazyLoaders = format === 'cjs' ? inlineLazyLoaders(from) : shipLazyLoaders(from);
  const bundle = await rollup(inputOptions(from, entries, '.js', [lazyLoaders, asciiCore()]));
  await bundle.write({
    ...outputOptions(from, '.js'),
    format,
    dir,
    esModule: true,
    externalLiveBindings: false,
    generatedCode: { preset: 'es2015', symbols: false },
    banner: ({ name, isEntry }) =>
      isEntry && name === COMMAND && !hasShebang(from, name) ? '#!/usr/bin/env node' : '',
  });
}

/** Writes the declarations of some entries into each folder. They are the same for both formats. */
export async function bundleDeclarations(from, entries, dirs) {
  const bundle = await rollup(inputOptions(from, entries, '.d.ts', [dropInternalDirectives(), dts()]));
  // Without an export, a declaration file is not a module and cannot be imported.
  const footer = ({ exports }) => (exports.length === 0 ? 'export {};' : '');
  for (const dir of dirs)
    await bundle.write({ ...outputOptions(from, '.d.ts'), dir, banner: DISPOSABLE_TYPES, footer });
}

function hasShebang(from, module) {
  return readFileSync(join(from, `${module}.js`), 'utf8').startsWith('#!');
}

function inputOptions(from, entries, extension, plugins) {
  return {
    input: Object.fromEntries(entries.map((module) => [module, join(from, module + extension)])),
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    plugins,
    onwarn({ code, message }) {
      if (!HARMLESS.test(`${code} ${message}`)) throw new Error(message);
    },
  };
}

function outputOptions(from, extension) {
  const root = join(from, `index${extension}`);
  let core;
  return {
    entryFileNames: `[name]${extension}`,
    // Each file that Node loads costs time, so all that the root entry needs is one chunk.
    manualChunks(id, { getModuleInfo }) {
      core ??= importedFrom(root, getModuleInfo);
      return core.has(id) ? 'core' : undefined;
    },
    // Any other chunk is named after the folder of its last module, which is the one that imports the rest.
    chunkFileNames: ({ name, moduleIds }) =>
      `chunks/${name === 'core' ? name : relative(from, moduleIds.at(-1)).split(sep)[0]}${extension}`,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
  };
}

/** The package's own modules that one leads to. */
function importedFrom(root, getModuleInfo) {
  const reached = new Set(getModuleInfo(root).importedIds);
  for (const id of reached) for (const next of getModuleInfo(id).importedIds) reached.add(next);
  return reached;
}

/**
 * A `.cts` file calls `require` to load a dependency on first use. An ES module has no `require`, and users' bundlers
 * cannot follow `createRequire`, so in that format the file is shipped as it is, beside the chunk that imports it.
 */
function shipLazyLoaders(from) {
  return {
    name: 'ship-lazy-loaders',
    resolveId(source, importer) {
      if (!source.endsWith('.cjs')) return null;
      const file = basename(source);
      this.emitFile({
        type: 'asset',
        fileName: `chunks/${file}`,
        source: readFileSync(join(dirname(importer), source)),
      });
      return { id: join(from, 'chunks', file), external: 'relative' };
    },
  };
}

/** In CommonJS, the function of a `.cts` file joins its chunk, which saves loading a file. */
function inlineLazyLoaders(from) {
  return {
    name: 'inline-lazy-loaders',
    load(id) {
      if (!id.endsWith('.cjs')) return null;
      const source = readFileSync(join(ROOT, 'src', relative(from, id)).replace(/cjs$/, 'cts'), 'utf8');
      return ts.transpile(source, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 });
    },
  };
}

/** One character outside ASCII makes Node decode the whole file by a slower way, which adds a tenth to its loading. */
function asciiCore() {
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return {
    name: 'ascii-core',
    renderChunk: (code, { name }) => (name === 'core' ? code.replaceAll(/[\u0080-\uffff]/g, escape) : null),
  };
}

/** Removes the members of the shared state, which are internal, and the directive that the banner puts in every file. */
function dropInternalDirectives() {
  return {
    name: 'drop-internal-directives',
    transform: (code) =>
      code.replaceAll(/^declare module '\.[^]*?^}\n|^\/\/\/ <reference lib="esnext\.disposable".*\n/gm, ''),
  };
}
