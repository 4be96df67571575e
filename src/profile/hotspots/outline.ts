// Finds the functions and calls in a source file by its brackets. A parser would do, but it would have to know every
// dialect (TypeScript, JSX, decorators, next year's syntax), and a mistake here costs only a line's precision.

/** A call, such as `zlib.gzipSync(data)`. */
export interface OutlineCall {
  /** The last name before the brackets: `gzipSync`. */
  readonly name: string;
  /** The first name of the chain: `zlib`. */
  readonly root: string;
  readonly line: number;
}

/** A function, or the top level of a file. Lines and columns count from 0. */
export interface OutlineFunction {
  /** Empty if it has none. */
  readonly name: string;
  /** Where its parameters begin. */
  readonly line: number;
  readonly column: number;
  lastLine: number;
  /** Its own calls, without those of the functions inside it. */
  readonly calls: OutlineCall[];
  readonly parent: OutlineFunction | undefined;
}

/** An open bracket, or `=>` for the body of an arrow function that has no braces. */
interface Scope {
  readonly opener: string;
  readonly offset: number;
  readonly line: number;
  /** The token before the bracket, and the first name of its chain. */
  readonly after: string;
  readonly root: string;
  readonly owner: OutlineFunction;
  /** The latest round brackets in this scope, while they may still prove to be a function's parameters. */
  parameters?: Scope | undefined;
}

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|'(?:\\[^]|[^'\\\n])*'|"(?:\\[^]|[^"\\\n])*"|[#$\p{ID_Continue}]+|=>|\?\.|\S/gu;
const TEMPLATE_TEXT = /(?:\\[^]|\$(?!\{)|[^`\\$])*(`|\$\{)?/y;
const REST_OF_PATTERN = /(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//y;
const BEFORE_PATTERN = /^(?:[(,=:[!&|?{;+*%^~-]|=>|return|typeof|case|)$/;
const NAME = /^[#$_\p{ID_Start}]/u;
const CONTROL = /^(?:if|for|while|switch|catch|with|await|return|typeof|yield|in|of|void|throw|case)$/;
const STATEMENT = /^(?:[,;)\]}]|const|let|var|export|if|for|while|return)$/;
/** A brace after one of these opens a type, as in `(): Promise<{ id: number }> {`. */
const BEFORE_TYPE = /^[:<|&,]$/;
const DECLARED_NAME = /([#$\p{ID_Continue}]+)\s*(?:<[^<>]*>|[=:]\s*(?:async\s*)?(?:function\s*\*?\s*)?)?$/u;

/** Gives a file's top level, and then its functions in the order in which they begin. */
export function outlineOf(text: string): [OutlineFunction, ...OutlineFunction[]] {
  const top: OutlineFunction = { name: '', line: 0, column: 0, lastLine: 0, calls: [], parent: undefined };
  const functions: [OutlineFunction, ...OutlineFunction[]] = [top];
  const outer: Scope[] = [];
  let scope: Scope = { opener: '', offset: 0, line: 0, after: '', root: '', owner: top };
  let [line, lineEnd] = [0, text.indexOf('\n')];
  let [previous, previousOffset, previousLine, root] = ['', 0, 0, ''];
  let isMember = false;

  const open = (opener: string, offset: number, owner = scope.owner): void => {
    outer.push(scope);
    scope = { opener, offset, line, after: isMember ? `.${previous}` : previous, root, owner };
  };
  const close = (lastLine: number): Scope => {
    const closed = scope;
    scope = outer.pop() ?? scope;
    if (closed.owner !== scope.owner) closed.owner.lastLine = lastLine;
    return closed;
  };
  const declare = (start: Pick<Scope, 'offset' | 'line'>): OutlineFunction => {
    const before = text.slice(Math.max(0, start.offset - 80), start.offset);
    const name = DECLARED_NAME.exec(before)?.[1] ?? '';
    const { owner: parent } = scope;
    // What looked like a call was the function's name.
    if (parent.calls.at(-1)?.name === name && parent.calls.at(-1)?.line === start.line) parent.calls.pop();
    const declared = {
      name: /^(?:async|function|return)$/.test(name) ? '' : name,
      line: start.line,
      column: start.offset - lineStartBefore(text, start.offset),
      lastLine: line,
      calls: [],
      parent,
    };
    functions.push(declared);
    scope.parameters = undefined;
    return declared;
  };
  /** Skips a template's text, up to its end or its next `${`. */
  const skipTemplateText = (): void => {
    TEMPLATE_TEXT.lastIndex = TOKEN.lastIndex;
    if (TEMPLATE_TEXT.exec(text)?.[1] === '${') open('${', TEMPLATE_TEXT.lastIndex);
    TOKEN.lastIndex = TEMPLATE_TEXT.lastIndex;
  };

  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match !== null; match = TOKEN.exec(text)) {
    const { 0: token, index: offset } = match;
    for (; lineEnd >= 0 && lineEnd < offset; lineEnd = text.indexOf('\n', lineEnd + 1)) line++;
    if (token.startsWith('//') || token.startsWith('/*')) continue;
    const afterDot = previous === '.' || previous === '?.';
    while (scope.opener === '=>' && !afterDot && STATEMENT.test(token)) close(previousLine);
    const mayFollowParameters = token === '{' || token === ':' || token === '=>';
    if (token === ';' || (previous === ')' && !mayFollowParameters)) scope.parameters = undefined;

    if (token === '(') {
      const isCall = NAME.test(previous) && (isMember || !(CONTROL.test(previous) || previous === 'async'));
      if (isCall && previous !== 'function') scope.owner.calls.push({ name: previous, root, line: previousLine });
      open(token, offset);
    } else if (token === '=>') {
      open(token, offset, declare(scope.parameters ?? { offset: previousOffset, line: previousLine }));
    } else if (token === '{' && previous === '=>') {
      open(token, offset, close(line).owner);
    } else if (token === '{' && scope.parameters !== undefined && !BEFORE_TYPE.test(previous)) {
      open(token, offset, declare(scope.parameters));
    } else if (token === '{' || token === '[') {
      open(token, offset);
    } else if (token === ')' || token === ']' || token === '}') {
      const closed = close(line);
      root = closed.root;
      if (closed.opener === '(') scope.parameters = CONTROL.test(closed.after) ? undefined : closed;
      if (closed.opener === '${') skipTemplateText();
    } else if (token === '`') {
      skipTemplateText();
    } else if (token === '/' && BEFORE_PATTERN.test(previous)) {
      REST_OF_PATTERN.lastIndex = TOKEN.lastIndex;
      if (REST_OF_PATTERN.test(text)) TOKEN.lastIndex = REST_OF_PATTERN.lastIndex;
    } else if (!afterDot && NAME.test(token)) {
      root = token;
    }
    isMember = afterDot;
    previous = token;
    previousOffset = offset;
    previousLine = line;
  }
  while (outer.length > 0) close(line);
  top.lastLine = line;
  return functions;
}

/** Minified code has one long line, which must not be searched again for each of its functions. */
function lineStartBefore(text: string, offset: number): number {
  const from = Math.max(0, offset - 1000);
  return from + text.slice(from, offset).lastIndexOf('\n') + 1;
}
