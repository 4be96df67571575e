import { readFileSync, realpathSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { isAbsolute } from 'node:path';
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';

/**
 * Whose code a file holds.
 * - `program`: the program's own.
 * - `tool`: the package of the entry script. It counts as the program's own where no `program` code is on the stack.
 * - `package`, `node`: a library, which has a name.
 * - `sinkmeter`, `hooks`: what measuring costs, in sinkmeter and in Node.
 * - `none`: native code, or plumbing of Node's that says nothing about the work.
 */
export type CodeOwner =
  | { readonly kind: 'program' | 'sinkmeter' | 'hooks' | 'none' }
  | { readonly kind: 'tool' | 'package' | 'node'; readonly name: string };

const ENTRY_KEY = 'sinkmeter.entryScript';

const IN_PACKAGE = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\//;
/** Where sinkmeter's code is when it is linked, or run from its repository. */
const IN_CHECKOUT = /^(.*)\/(?:dist\/(?:cjs|esm)|\.build\/modules|src)\//;
const INLINE_SCRIPT = /(?:^|\/)\[(?:eval\d*|stdin|worker eval)\]$/;
const NODE_MODULE = /^node:(?:internal\/(?:deps\/)?)?_?([a-z\d_]+)/;
const NODE_HOOKS = /^node:(?:inspector|internal\/(?:async|promise)_hooks)/;
const NODE_PLUMBING = /^node:(?:async_hooks|diagnostics_channel|internal\/(?:process\/|util$))/;

/** The public names of Node's internal folders. */
const NODE_NAMES = new Map([
  ['modules', 'node:module'],
  ['streams', 'node:stream'],
  ['webstreams', 'node:stream'],
  ['worker', 'node:worker_threads'],
  ['undici', 'fetch'],
]);

/** Says whose code is in a file, given by its path or its `node:` name. */
export function ownerOf(file: string, entryScript: string): CodeOwner {
  if (file.startsWith('node:')) return nodeOwner(file);
  const path = file.replaceAll('\\', '/');
  if (!isAbsolute(file)) return { kind: INLINE_SCRIPT.test(path) ? 'program' : 'none' };
  const [, root, name] = IN_PACKAGE.exec(path) ?? [];
  if (name === undefined) return { kind: isSinkmeterCheckout(path) ? 'sinkmeter' : 'program' };
  if (name === 'sinkmeter') return { kind: 'sinkmeter' };
  return { kind: root === IN_PACKAGE.exec(entryScript.replaceAll('\\', '/'))?.[1] ? 'tool' : 'package', name };
}

/** The real path of the script that the process was started with. A pool's workers start with a script of the pool's. */
export function entryScript(): string {
  const inherited = getEnvironmentData(ENTRY_KEY) as string | undefined;
  let script = inherited ?? process.argv[1] ?? '';
  try {
    if (script !== '') script = realpathSync(script);
  } catch {
    // It was named without its extension, so it is no link.
  }
  if (isMainThread) setEnvironmentData(ENTRY_KEY, script);
  return script;
}

function nodeOwner(file: string): CodeOwner {
  if (NODE_HOOKS.test(file)) return { kind: 'hooks' };
  if (NODE_PLUMBING.test(file)) return { kind: 'none' };
  const folder = NODE_MODULE.exec(file)?.[1] ?? '';
  const module = [folder, folder.split('_')[0] ?? ''].find((each) => builtinModules.includes(each));
  const name = NODE_NAMES.get(folder) ?? (module && `node:${module}`);
  return name ? { kind: 'node', name } : { kind: 'none' };
}

function isSinkmeterCheckout(path: string): boolean {
  const root = IN_CHECKOUT.exec(path)?.[1];
  if (root === undefined) return false;
  try {
    return (JSON.parse(readFileSync(`${root}/package.json`, 'utf8')) as { name?: unknown }).name === 'sinkmeter';
  } catch {
    return false;
  }
}
