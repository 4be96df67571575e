// What the package costs before it measures anything: the time to load it, its files, and its size in a browser bundle.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { median } from './statistics.mjs';

const ROUNDS = 21;
const API = '@opentelemetry/api';
/** The most that the root entry may take to `require`, as a share of what the API takes. */
const AT_MOST = 0.6;

const root = fileURLToPath(new URL('..', import.meta.url));

console.log(`\nLoading the root entry, after ${API}, which it needs. The median of ${ROUNDS} fresh processes.`);
for (const [how, load, inputType] of [
  ['require', (name) => `require('${name}')`, 'commonjs'],
  ['import', (name) => `await import('${name}')`, 'module'],
]) {
  const program = `
    const times = [performance.now()];
    ${load(API)}; times.push(performance.now());
    ${load('sinkmeter')}; times.push(performance.now());
    console.log(JSON.stringify([times[1] - times[0], times[2] - times[1]]));`;
  const rounds = Array.from({ length: ROUNDS }, () =>
    JSON.parse(execFileSync(process.execPath, [`--input-type=${inputType}`, '--eval', program], { cwd: root })),
  );
  const [api, own] = [0, 1].map((index) => median(rounds.map((round) => round[index])));
  const verdict = how === 'require' ? ` (at most ${AT_MOST}: ${own / api <= AT_MOST ? 'met' : 'MISSED'})` : '';
  console.log(`${how}: ${own.toFixed(1)} ms, ${(own / api).toFixed(2)} times the API's ${api.toFixed(1)} ms${verdict}`);
}

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} KB`;

const packed = execFileSync('npm', ['pack', '--dry-run', '--json'], { cwd: root, stdio: ['ignore', 'pipe', 'ignore'] });
const [{ files, size, unpackedSize }] = Object.values(JSON.parse(packed));
console.log(`\ntarball: ${files.length} files, ${kilobytes(size)}, ${kilobytes(unpackedSize)} unpacked`);

for (const [what, external] of [
  ['alone', [API, 'tslog', 'reflect-metadata']],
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
  console.log(
    `root entry bundled ${what}: ${kilobytes(contents.length)}, ${kilobytes(gzipSync(contents).length)} gzipped`,
  );
}
