import { readFileSync } from 'node:fs';
import type { Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const nodeRequire = createRequire(process.execPath);

/**
 * The text of each of Node's own modules, and of each loaded file of an installed package, with the library's name.
 * Throws where Node does not allow its inspector or the text of its modules to be used.
 */
export function* librarySources(): Generator<{ library: string; text: string }> {
  for (const text of sourcesOfNode()) if (typeof text === 'string') yield { library: 'node:', text };
  for (const file of new Set([...Object.keys(nodeRequire.cache), ...filesKnownToV8()])) {
    const library = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file.replaceAll('\\', '/'))?.[1];
    if (library !== undefined && !/\.(json|node)$/.test(file)) yield { library, text: textOf(file) };
  }
}

/** Only `process.binding` has these. Its warning under `--pending-deprecation` is none of the program's business. */
function sourcesOfNode(): unknown[] {
  const { noDeprecation } = process as { noDeprecation?: boolean };
  Reflect.set(process, 'noDeprecation', true);
  try {
    return Object.values((process as unknown as { binding(name: string): object }).binding('natives'));
  } finally {
    Reflect.set(process, 'noDeprecation', noDeprecation);
  }
}

/**
 * Node keeps no list of the ES modules that it has loaded, but V8's list of scripts that have run has them all. This
 * opens no port, and leaves the debugger off: turning that on and off makes V8 drop the block coverage of a test run.
 */
function filesKnownToV8(): string[] {
  // Loaded here, because importing it throws in a Node that was built without it.
  const session = new (nodeRequire('node:inspector') as { Session: typeof Session }).Session();
  let urls: string[] = [];
  session.connect();
  // A session on its own thread answers before `post` returns.
  session.post('Profiler.getBestEffortCoverage', (error, answer) => {
    if (error === null) urls = answer.result.map(({ url }) => url);
  });
  session.disconnect();
  return urls.map((url) => (url.startsWith('file:///') ? fileURLToPath(url) : url));
}

function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    // A script's name need not be that of a file.
    return '';
  }
}
