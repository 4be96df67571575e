import { subscribe } from 'node:diagnostics_channel';
import { isMainThread } from 'node:worker_threads';
import type { NodeOptionsLosses } from '../checkpoint.js';
import { envFileOptions, replacesNodeOptions } from '../node-options.js';

const PRELOAD = /cli[\\/]+preload\.js/;
const NEXT_COMMAND = /[\\/]\.?bin[\\/]next$/;

// The program may put fake timers in its place.
const nextTick = process.nextTick.bind(process);

/** Notes where the preload and the program get in each other's way in NODE_OPTIONS. The result stays up to date. */
export function trackNodeOptionsLosses(preloadFlag: string): NodeOptionsLosses {
  const options = process.env.NODE_OPTIONS ?? '';
  const losses = {
    ignoredEnvFile: isMainThread && options === preloadFlag ? envFileOptions(process.execArgv)?.file : undefined,
    // As in `cross-env NODE_OPTIONS=... node app.js`.
    replacedForChild: replacesNodeOptions(process.argv),
  };
  // Next.js 15 joins two --require flags into one path, with which its workers cannot start. They run unprofiled instead.
  const others = options.replace(preloadFlag, '').trim();
  if (NEXT_COMMAND.test(process.argv[1] ?? '') && others.includes('--require')) process.env.NODE_OPTIONS = others;

  subscribe('child_process', (message) => {
    // Node announces a child process before it has its arguments.
    nextTick(() => {
      const { spawnargs = [] } = (message as { process: { spawnargs?: string[] } }).process;
      losses.replacedForChild ||= replacesNodeOptions(spawnargs) || !PRELOAD.test(process.env.NODE_OPTIONS ?? '');
    });
  });
  return losses;
}
