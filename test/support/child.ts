import { execFile } from 'node:child_process';
import { join } from 'node:path';

export const ROOT = join(__dirname, '..', '..');

/** Runs Node in the project's folder, where `sinkmeter` is the built package. A child that hangs is killed. */
export function runNode(args: string[], env: Record<string, string> = {}) {
  return new Promise<{ code: number | string; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd: ROOT, env: { ...process.env, ...env }, timeout: 50_000 };
    execFile(process.execPath, args, options, (error, stdout, stderr) => {
      resolve({ code: error ? (error.signal ?? error.code!) : 0, stdout, stderr });
    });
  });
}

/** Runs a CommonJS program in a process of its own. */
export function runScript(source: string, ...nodeFlags: string[]) {
  return runNode([...nodeFlags, '--eval', source]);
}

/** Runs a compiled sample, by its path in `samples` without the extension. */
export function runSample(name: string, env?: Record<string, string>) {
  return runNode([join('.build', 'samples', `${name}.js`)], env);
}
