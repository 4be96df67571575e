import type { Profiler, Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { runInThisContext } from 'node:vm';

type UrlsById = Map<string | undefined, string>;

const GLOBAL_KEY = 'sinkmeter.functionsToLocate';

/**
 * The path or URL of the file that defines each function. The first function must be one of the program's. The answer
 * is empty for a native function, and may be for one of Node's.
 *
 * Only V8's inspector knows this for CommonJS and ES modules alike. The session opens no port, and ends before this
 * returns. Throws where Node has no inspector, or may not use it.
 */
export function scriptUrlsOf(functions: readonly object[]): Map<object, string> {
  // Loaded here, because importing it throws in a Node that was built without it.
  const inspector = createRequire(process.execPath)('node:inspector') as { Session: typeof Session };
  const session = new inspector.Session();
  session.connect();
  try {
    const scriptIds = remoteIdsOf(session, functions).map((objectId) => scriptIdOf(session, objectId));
    const urls = scriptsThatRan(session);
    if (!urls.has(scriptIds[0]) || scriptIds.some(mayBeUserScript(urls))) addAllScripts(session, urls);
    return new Map(functions.map((member, index) => [member, urls.get(scriptIds[index]) ?? '']));
  } finally {
    session.disconnect();
  }
}

/** The scripts that V8 remembers to have run. While code coverage is collected, that is every one since it began. */
function scriptsThatRan(session: Session): UrlsById {
  const { result } = post(session, 'Profiler.getBestEffortCoverage') as Profiler.GetBestEffortCoverageReturnType;
  return new Map(result.map(({ scriptId, url }) => [scriptId, url]));
}

/** Ids rise as scripts are loaded, so an unlisted script from before the program's first file is one of Node's. */
function mayBeUserScript(urls: UrlsById): (scriptId: string | undefined) => boolean {
  const [firstUserId = 0] = [...urls]
    .filter(([, url]) => url !== '' && !url.startsWith('node:'))
    .map(([id]) => Number(id))
    .sort((a, b) => a - b);
  return (scriptId) => !urls.has(scriptId) && Number(scriptId) > firstUserId;
}

/**
 * Enabling the debugger makes it list every script. This is the last resort, because V8 drops its block coverage when
 * the debugger leaves, and a test run would then show untested branches as covered.
 */
function addAllScripts(session: Session, urls: UrlsById): void {
  session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url));
  post(session, 'Debugger.enable');
}

/** The inspector reaches a value only from the main context's global object, which under Jest is not `globalThis`. */
function remoteIdsOf(session: Session, values: readonly object[]): (string | undefined)[] {
  const mainGlobal = runInThisContext('globalThis') as object;
  Reflect.set(mainGlobal, GLOBAL_KEY, values);
  try {
    const expression = `globalThis['${GLOBAL_KEY}']`;
    const list = post(session, 'Runtime.evaluate', { expression }) as Runtime.EvaluateReturnType;
    const elements = propertiesOf(session, list.result.objectId).result;
    return elements.slice(0, values.length).map(({ value }) => value?.objectId);
  } finally {
    Reflect.deleteProperty(mainGlobal, GLOBAL_KEY);
  }
}

function scriptIdOf(session: Session, objectId: string | undefined): string | undefined {
  const location = propertiesOf(session, objectId).internalProperties?.find(
    ({ name }) => name === '[[FunctionLocation]]',
  );
  return (location?.value?.value as { scriptId: string } | undefined)?.scriptId;
}

function propertiesOf(session: Session, objectId: string | undefined): Runtime.GetPropertiesReturnType {
  return post(session, 'Runtime.getProperties', { objectId, ownProperties: true }) as Runtime.GetPropertiesReturnType;
}

/** A session on its own thread answers before `post` returns. */
function post(session: Session, method: string, params?: object): unknown {
  const answer: { error: Error | null; result?: unknown } = { error: new Error(`${method} got no answer`) };
  session.post(method, params, (error, result) => Object.assign(answer, { error, result }));
  if (answer.error) throw answer.error;
  return answer.result;
}
