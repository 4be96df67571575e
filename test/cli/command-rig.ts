import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Profile } from 'sinkmeter/profile';
import { ROOT } from '../support/child';

export const MAIN = join(ROOT, 'dist/cjs/cli/main.js');

/** The start of a program that has `stage(name)`, which makes a quiet measured function. */
export const WITH_STAGES = `const sinkmeter = require(${JSON.stringify(ROOT)});
  sinkmeter.registry.configure({ logger: false });
  const stage = (name, work = () => {}) => sinkmeter.instrument(work, { throughput: { name }, latency: { name } });`;

/** Gives each test an empty folder, and ways to use the built command in it. */
export function useCommand() {
  let folder: string;
  const path = (...parts: string[]) => join(folder, ...parts);
  beforeEach(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), 'sinkmeter-cli-')));
    mkdirSync(path('tmp'));
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  function write(name: string, content: string | Buffer | object): string {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(
      path(name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
    return name;
  }

  /** Starts Node in a process group of its own, as a shell starts a job. */
  function startNode(args: string[], input: string | Buffer = '', env: Record<string, string> = {}) {
    const child = spawn(process.execPath, args, {
      cwd: folder,
      env: { ...process.env, TMPDIR: path('tmp'), ...env },
      detached: true,
      timeout: 50_000,
    });
    child.stdin.on('error', () => undefined).end(input);
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => (output[name] += text));
    }
    return {
      pid: child.pid!,
      async printed(text: string, name: 'stdout' | 'stderr' = 'stdout') {
        while (!output[name].includes(text)) await once(child[name], 'data');
      },
      ended: once(child, 'close').then(([code, signal]) => ({ code: (signal ?? code) as number | string, ...output })),
    };
  }

  const start = (args: string[], input?: string | Buffer, env?: Record<string, string>) =>
    startNode([MAIN, ...args], input, env);
  const sinkmeter = (...args: Parameters<typeof start>) => start(...args).ended;
  const startProgram = (source: string, ...options: string[]) =>
    start(['run', ...options, '--', process.execPath, write('app.cjs', source)]);
  const profile = () => JSON.parse(readFileSync(path('sinkmeter-profile.json'), 'utf8')) as Profile;

  return {
    path,
    write,
    start,
    sinkmeter,
    startProgram,
    profile,
    run: async (source: string, ...options: string[]) => ({
      ...(await startProgram(source, ...options).ended),
      profile: profile(),
    }),
    runPlain: (source: string) => startNode([write('app.cjs', source)]).ended,
  };
}

/** The items of each stage, by name. */
export const itemsOf = ({ stages }: Profile) => Object.fromEntries(stages.map(({ name, items }) => [name, items]));

/** Text without the breaks that wrapping put in it. */
export const unwrapped = (text: string) => text.replaceAll(/\s+/g, ' ');
