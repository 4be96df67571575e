// The root entry's import time, each in a fresh process, and its size in a minified browser bundle.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { median } from './statistics.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));

console.log('\nThe root entry');
for (const [how, load, inputType] of [
  ['require', (name) => `require('${name}')`, 'commonjs'],
  ['import', (name) => `await import('${name}')`, 'module'],
]) {
  const times = (before) =>
    Array.from({ length: 15 }, () => {
      const program = `${before}; const start = performance.now(); ${load('sinkmeter')}; console.log(performance.now() - start)`;
      return Number(execFileSync(process.execPath, [`--input-type=${inputType}`, '--eval', program], { cwd: root }));
    });
  const [cold, warm] = ['', load('@opentelemetry/api')].map((before) => median(times(before)).toFixed(1));
  console.log(`${how}: ${cold} ms, or ${warm} ms where @opentelemetry/api is loaded already`);
}

for (const [what, external] of [
  ['alone', ['@opentelemetry/api', 'tslog', 'reflect-metadata']],
  ['with its dependencies', []],
]) {
  const stdin = { contents: "export * from 'sinkmeter'", resolveDir: root };
  const [{ contents }] = buildSync({
    stdin,
    external,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  }).outputFiles;
  const [minified, gzipped] = [contents, gzipSync(contents)].map(({ length }) => (length / 1000).toFixed(1));
  console.log(`bundled ${what}: ${minified} KB, ${gzipped} KB gzipped`);
}
