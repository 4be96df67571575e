import { execFile } from 'node:child_process';

/** The time limit of an install or a build. */
const LONG_MS = 10 * 60_000;

// Each of these would change what a child loads or prints.
const env = { ...process.env };
for (const name of ['NODE_PATH', 'NODE_OPTIONS', 'FORCE_COLOR', 'SINKMETER', 'SINKMETER_REPORT']) delete env[name];

const children = new Set();

/** Runs a program to its end, and gives what it printed. It rejects, with that output, unless the exit code is 0. */
export function execute(file, args, cwd, timeout = LONG_MS, variables = {}) {
  return new Promise((resolve, reject) => {
    const options = { cwd, env: { ...env, ...variables }, timeout, killSignal: 'SIGKILL', maxBuffer: 2 ** 26 };
    const child = execFile(file, args, options, (error, stdout, stderr) => {
      children.delete(child);
      if (!error) return resolve({ stdout, stderr });
      const ending = error.killed
        ? `had not ended after ${timeout / 1000} s`
        : `ended with ${error.signal ?? error.code}`;
      reject(new Error(`${[file, ...args].join(' ')} ${ending}\n${stdout}${stderr}`));
    });
    children.add(child);
  });
}

/** Ends the programs that are still running, so that none writes into a folder that has been removed. */
export function stopChildren() {
  for (const child of children) child.kill('SIGKILL');
}
