import { type OutlineCall, type OutlineFunction, outlineOf } from './outline.js';

/** A longer file is not outlined, which would take more than a twentieth of a second. */
const MAX_OUTLINED_CHARACTERS = 500_000;
const LONGEST_LINE = 300;

/** How V8's name for a compiled regular expression begins. */
const PATTERN = 'RegExp: ';
const USES_PATTERN = /^(?:test|exec|match|matchAll|replace|replaceAll|search|split)$/;

type Clue = (call: OutlineCall) => boolean;

interface Contents {
  readonly text: string;
  readonly lines: readonly string[];
  readonly functions: readonly OutlineFunction[];
}

/** A file as its author wrote it. Lines and columns count from 0. */
export class SourceFile {
  readonly path: string;
  readonly #read: () => string | undefined;
  #contents: Contents | undefined = undefined;

  /** `read` is called once, and only if the file proves to matter. */
  constructor(path: string, read: () => string | undefined) {
    this.path = path;
    this.#read = read;
  }

  /** The function that V8 says begins here. */
  functionFrom(line: number, column: number): OutlineFunction | undefined {
    const distance = (each: OutlineFunction): number => Math.abs(each.column - column);
    const onLine = this.#load().functions.filter((each) => each.line === line && each.parent !== undefined);
    return onLine.sort((a, b) => distance(a) - distance(b))[0] ?? this.functionAround(line);
  }

  /** The innermost function that has this line. */
  functionAround(line: number): OutlineFunction | undefined {
    return this.#load()
      .functions.filter((each) => each.line <= line && line <= each.lastLine)
      .at(-1);
  }

  topLevel(): OutlineFunction | undefined {
    return this.#load().functions[0];
  }

  /** The lines of a function that may have called what V8 names `callee`. Each clue narrows them, if any line fits it. */
  linesCalling({ calls }: OutlineFunction, callee: string, library: string | undefined): number[] {
    const clues = callee.startsWith(PATTERN) ? this.#patternClues(callee) : this.#libraryClues(callee, library);
    const left = clues.reduce((each, fits) => (each.some(fits) ? each.filter(fits) : each), calls);
    return left.map(({ line }) => line);
  }

  #libraryClues(callee: string, library: string | undefined): Clue[] {
    const { imported, lines } = this.#importsOf(library);
    const name = callee.split(/[. ]/).at(-1);
    return [
      (call) => call.name === name,
      (call) => (name === 'require' ? lines.has(call.line) : imported.has(call.root)),
      // As in `promisify(execFile)(...)`.
      (call) => this.#wordsOn(call.line).some((word) => imported.has(word)),
    ];
  }

  /** A regular expression is written where it is used, or has a name. */
  #patternClues(callee: string): Clue[] {
    const { lines } = this.#load();
    const literal = `/${callee.slice(PATTERN.length)}/`;
    const name = /([\w$]+)\s*=\s*\//.exec(lines.find((line) => line.includes(literal)) ?? '')?.[1] ?? '';
    return [
      (call) => USES_PATTERN.test(call.name),
      (call) => lines[call.line]?.includes(literal) === true || this.#wordsOn(call.line).includes(name),
    ];
  }

  #wordsOn(line: number): string[] {
    return (
      this.#load()
        .lines[line]?.slice(0, LONGEST_LINE)
        .match(/[\w$]+/g) ?? []
    );
  }

  /** The names that the file takes from a library, and the lines on which it does. */
  #importsOf(library: string | undefined): { imported: Set<string>; lines: Set<number> } {
    const { text } = this.#load();
    const found = { imported: new Set<string>(), lines: new Set<number>() };
    const wanted = library?.replace(/^node:/, '');
    const imports =
      /(?:((?<![\w$])[\w$]+(?:\s*,\s*\{[^{}]*\})?|\{[^{}]*\})\s*(?:from|=\s*require\()|require\()\s*['"]([^'"]+)/g;
    for (const { 0: whole, 1: names = '', 2: specifier = '', index } of text.matchAll(imports)) {
      if (wanted === undefined || !`${specifier.replace(/^node:/, '')}/`.startsWith(`${wanted}/`)) continue;
      for (const name of names.match(/[\w$]+/g) ?? []) found.imported.add(name);
      found.lines.add(text.slice(0, index + whole.length).split('\n').length - 1);
    }
    return found;
  }

  #load(): Contents {
    if (this.#contents === undefined) {
      const text = this.#read();
      const usable = text !== undefined && text.length <= MAX_OUTLINED_CHARACTERS;
      this.#contents = usable
        ? { text, lines: text.split('\n'), functions: outlineOf(text) }
        : { text: '', lines: [], functions: [] };
    }
    return this.#contents;
  }
}
