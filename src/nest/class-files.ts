import type { Profiler, Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { types } from 'node:util';
import { runInThisContext } from 'node:vm';
import { isObject } from '../platform/value-tests.js';

const GLOBAL_KEY = 'sinkmeter.classesToLocate';

const nodeRequire = createRequire(process.execPath);

/**
 * The files that export or define each class. A class has no entry if its file is CommonJS, does not export it, and has
 * no function that has run. Throws if Node's inspector is needed and may not be used.
 */
export function filesOf(classes: readonly object[]): Map<unknown, string[]> {
  const files = new Map<unknown, string[]>();
  const sought = new Set<unknown>(classes);
  for (const [file, module] of Object.entries(nodeRequire.cache)) {
    for (const value of exportedValues(module?.exports)) {
      if (sought.has(value)) files.set(value, [...(files.get(value) ?? []), file]);
    }
  }
  const others = classes.filter((type) => !files.has(type));
  for (const [index, url] of scriptUrlsOf(others).entries()) if (url) files.set(others[index], [url]);
  return files;
}

/** Runs no getter, because that may load a module or print a deprecation warning. */
function exportedValues(exports: unknown): unknown[] {
  if (!isObject(exports) || types.isProxy(exports) || types.isModuleNamespaceObject(exports)) return [];
  const members = Object.values(Object.getOwnPropertyDescriptors(exports));
  return [exports, ...members.map(({ value }) => value as unknown)];
}

/**
 * Node keeps no list of ES modules, so V8 is asked for the scripts that have run. Its debugger would list every script,
 * but must stay off: when it is turned off again, V8 drops the block coverage of a test run. The session opens no port.
 */
function scriptUrlsOf(classes: readonly object[]): (string | undefined)[] {
  if (classes.length === 0) return [];
  // Loaded here, because importing it throws in a Node that was built without it.
  const session = new (nodeRequire('node:inspector') as { Session: typeof Session }).Session();
  // The inspector reaches a value only from the main context's global object, which under Jest is not `globalThis`.
  const mainGlobal = runInThisContext('globalThis') as object;
  session.connect();
  try {
    Reflect.set(mainGlobal, GLOBAL_KEY, classes);
    const { result } = post(session, 'Profiler.getBestEffortCoverage') as Profiler.GetBestEffortCoverageReturnType;
    const urls = new Map<unknown, string>(result.map(({ scriptId, url }) => [scriptId, url]));
    return classes.map((_, index) => urls.get(scriptIdOf(session, `globalThis['${GLOBAL_KEY}'][${String(index)}]`)));
  } finally {
    Reflect.deleteProperty(mainGlobal, GLOBAL_KEY);
    session.disconnect();
  }
}

function scriptIdOf(session: Session, expression: string): string | undefined {
  const { objectId } = (post(session, 'Runtime.evaluate', { expression }) as Runtime.EvaluateReturnType).result;
  const answer = post(session, 'Runtime.getProperties', { objectId, ownProperties: true });
  const { internalProperties = [] } = answer as Runtime.GetPropertiesReturnType;
  const location = internalProperties.find(({ name }) => name === '[[FunctionLocation]]');
  return (location?.value?.value as { scriptId: string } | undefined)?.scriptId;
}

/** A session on its own thread answers before `post` returns. */
function post(session: Session, method: string, params?: object): unknown {
  const answer: { error: Error | null; result?: unknown } = { error: new Error(`${method} got no answer`) };
  session.post(method, params, (error, result) => Object.assign(answer, { error, result }));
  if (answer.error) throw answer.error;
  return answer.result;
}
