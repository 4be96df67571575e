// A program is a file in programs/, with any further files whose names start as its own does. A line that ends in
// `// free: CODE` is a candidate, and CODE takes its place in the experiment that makes it free.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import ts from 'typescript';

export const FOLDER = fileURLToPath(new URL('.', import.meta.url));
export const WORK = join(FOLDER, '.build');
export const COMMAND = join(FOLDER, '../../dist/cjs/cli/main.js');

const FREE = / \/\/ free:(.*)$/;

/** Runs Node, and gives its output. */
export function node(args, options) {
  return promisify(execFile)(process.execPath, args, { timeout: 120_000, maxBuffer: 2 ** 26, ...options });
}

/** Runs Node under `sinkmeter run`, and gives the profile. */
export async function profileOf(args, options, flags = []) {
  await node([COMMAND, 'run', '--out', WORK, ...flags, '--', process.execPath, ...args], options);
  return JSON.parse(readFileSync(join(WORK, 'sinkmeter-profile.json'), 'utf8'));
}

export function programsIn(group) {
  const folder = join(FOLDER, 'programs', group);
  const files = readdirSync(folder).filter((file) => extname(file) !== '');
  return files
    .filter((file) => file.split('.').length === 2)
    .map((entry) => {
      const [name] = entry.split('.');
      const own = files.filter((file) => file.startsWith(`${name}.`));
      const linesOf = (file) => readFileSync(join(folder, file), 'utf8').split('\n');
      const candidates = own.flatMap((file) =>
        linesOf(file).flatMap((text, index) => (FREE.test(text) ? [{ file, line: index + 1 }] : [])),
      );
      const runner = /^\/\/ Run by (\S+)\./.exec(linesOf(entry)[0])?.[1];
      return { name, folder, entry, files: own, candidates, runner, text: own.flatMap(linesOf).join('\n') };
    });
}

/** Copies a program, with one candidate made free if any is given. Gives Node's arguments and the folder to run in. */
export function prepare({ folder, entry, files, runner }, free) {
  const cwd = join(WORK, 'program');
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(join(cwd, 'node_modules'), { recursive: true });
  cpSync(join(FOLDER, '../../package.json'), join(cwd, 'node_modules/sinkmeter/package.json'));
  cpSync(join(FOLDER, '../../dist'), join(cwd, 'node_modules/sinkmeter/dist'), { recursive: true });
  for (const file of files) {
    const lines = readFileSync(join(folder, file), 'utf8').split('\n');
    if (file === free?.file) lines[free.line - 1] = FREE.exec(lines[free.line - 1])[1];
    writeFileSync(join(cwd, file), lines.join('\n'));
  }
  if (runner === 'tsc') return { cwd, args: [compile(cwd, entry)] };
  return { cwd, args: [...(runner === 'tsx' ? ['--import', 'tsx'] : []), entry] };
}

function compile(cwd, fileName) {
  const compilerOptions = { module: 'commonjs', target: 'es2022', sourceMap: true };
  const built = ts.transpileModule(readFileSync(join(cwd, fileName), 'utf8'), { fileName, compilerOptions });
  const output = fileName.replace(/ts$/, 'js');
  writeFileSync(join(cwd, output), built.outputText);
  writeFileSync(join(cwd, `${output}.map`), built.sourceMapText);
  return output;
}
