import { readFileSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type CodeOwner, ownerOf } from './code-owner.js';
import { SourceFile } from './source-file.js';
import { type ReadFile, ScriptMap } from './source-maps.js';

/** The most files that are known by name. The code of further ones is charged to its callers. */
const MAX_FILES = 20_000;
const MAX_READ_BYTES = 64 * 2 ** 20;
/** A line of compiled code that comes from more lines than this says nothing about which of them ran. */
const MAX_JOINED_LINES = 4;
const END_OF_LINE = 2 ** 30;

/** A file, and whose it is. */
export interface OwnedFile {
  readonly source: SourceFile;
  readonly owner: CodeOwner;
}

/** A place in a file as its author wrote it. Lines and columns count from 0. */
export interface Position extends OwnedFile {
  readonly line: number;
  readonly column: number;
}

interface Script extends OwnedFile {
  readonly map: ScriptMap | undefined;
}

const UNKNOWN: Script = { source: new SourceFile('', () => undefined), owner: { kind: 'none' }, map: undefined };

/** Turns V8's positions, which are in the code that runs, into positions in the files that it was made from. */
export class Scripts {
  /** The first script whose source map could not be used, and why. */
  badMap: { readonly path: string; readonly reason: string } | undefined = undefined;
  readonly #entryScript: string;
  readonly #read: ReadFile;
  readonly #scripts = new Map<string, Script>();
  readonly #files = new Map<string, OwnedFile>();

  constructor(entryScript: string, read: ReadFile = readText) {
    this.#entryScript = entryScript;
    this.#read = read;
  }

  /** Whose code a script is, or nothing if that depends on the position, as it does in a bundle. */
  ownerOfAll(url: string): CodeOwner | undefined {
    const { owner, map } = this.#scriptAt(url);
    return map === undefined ? owner : undefined;
  }

  locate(url: string, line: number, column: number): Position {
    const { source, owner, map } = this.#scriptAt(url);
    const mapped = map?.find(line, column);
    if (mapped === undefined) return { source, owner, line, column };
    return { ...this.#fileAt(mapped.path, map), line: mapped.line, column: mapped.column };
  }

  /** As `locate`, for a sample, which has no column. It gives nothing for a line of minified code. */
  locateLine(url: string, line: number): Position | undefined {
    const { map } = this.#scriptAt(url);
    if (map === undefined) return this.locate(url, line, 0);
    const last = map.find(line, END_OF_LINE);
    if (last?.compiledLine !== line) return undefined;
    // The line's first mapping is after its indentation.
    let column = 0;
    while (map.find(line, column)?.compiledLine !== line) column = column < 100 ? column + 1 : column * 2;
    const first = this.locate(url, line, column);
    return first.source.path === last.path && Math.abs(last.line - first.line) < MAX_JOINED_LINES ? first : undefined;
  }

  #scriptAt(url: string): Script {
    let script = this.#scripts.get(url);
    if (script !== undefined) return script;
    if (this.#scripts.size >= MAX_FILES) return UNKNOWN;
    const path = pathOf(url);
    const file = this.#fileAt(path, undefined);
    const isOwn = file.owner.kind === 'program' || file.owner.kind === 'tool';
    script = { ...file, map: isOwn && isAbsolute(path) ? this.#mapOf(url, path, file.owner) : undefined };
    this.#scripts.set(url, script);
    return script;
  }

  #mapOf(url: string, path: string, owner: CodeOwner): ScriptMap | undefined {
    try {
      return ScriptMap.of(url, path, this.#read);
    } catch (error) {
      // Many packages name maps that they do not ship, and their compiled files are the ones to open.
      if (owner.kind === 'program') this.badMap ??= { path, reason: (error as Error).message };
      return undefined;
    }
  }

  #fileAt(path: string, map: ScriptMap | undefined): OwnedFile {
    let file = this.#files.get(path);
    if (file === undefined) {
      const source = new SourceFile(path, () => map?.contentOf(path) ?? this.#read(path));
      this.#files.set(path, (file = { source, owner: ownerOf(path, this.#entryScript) }));
    }
    return file;
  }
}

function pathOf(url: string): string {
  try {
    return url.startsWith('file:') ? fileURLToPath(url) : url;
  } catch {
    return url;
  }
}

function readText(path: string): string | undefined {
  try {
    // To read a pipe, such as /dev/stdin, would take the program's input.
    const stats = statSync(path);
    return stats.isFile() && stats.size <= MAX_READ_BYTES ? readFileSync(path, 'utf8') : undefined;
  } catch {
    return undefined;
  }
}
