import { execFile } from 'node:child_process';

const TIME_LIMIT_MS = 10 * 60_000;

// Each of these would change what a child loads or prints.
const env = { ...process.env, NODE_PATH: undefined, NODE_OPTIONS: undefined, FORCE_COLOR: undefined };

/** Runs a program to its end, and gives what it printed. It rejects, with that output, unless the exit code is 0. */
export function execute(file, args, cwd) {
  return new Promise((resolve, reject) => {
    const options = { cwd, env, timeout: TIME_LIMIT_MS, maxBuffer: 2 ** 26 };
    execFile(file, args, options, (error, stdout, stderr) => {
      if (!error) return resolve({ stdout, stderr });
      reject(new Error(`${[file, ...args].join(' ')} ended with ${error.signal ?? error.code}\n${stdout}${stderr}`));
    });
  });
}
