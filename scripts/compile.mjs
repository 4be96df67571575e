import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Runs the TypeScript compiler, and ends the script with its errors if it has any. */
export async function tsc(...args) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const [code] = await once(spawn(process.execPath, [compiler, ...args], { cwd: ROOT, stdio: 'inherit' }), 'exit');
  if (code !== 0) process.exitCode = 1;
}

/** Makes some output folders anew, unless they were made from these very inputs. */
export async function rebuild(outputs, inputs, build) {
  const hash = createHash('sha256');
  for (const file of [...inputs, 'package.json', 'package-lock.json', 'scripts'].flatMap(filesIn).sort()) {
    hash.update(file).update(readFileSync(join(ROOT, file)));
  }
  const digest = hash.digest('hex');
  const stamp = join(ROOT, '.build', `${outputs[0].replaceAll('/', '-')}.stamp`);
  const folders = outputs.map((output) => join(ROOT, output));
  if ([...folders, stamp].every((path) => existsSync(path)) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
  await build();
  mkdirSync(join(ROOT, '.build'), { recursive: true });
  if (!process.exitCode) writeFileSync(stamp, digest);
}

function filesIn(path) {
  if (!existsSync(join(ROOT, path))) return [];
  if (!statSync(join(ROOT, path)).isDirectory()) return [path];
  return readdirSync(join(ROOT, path)).flatMap((name) => filesIn(join(path, name)));
}
