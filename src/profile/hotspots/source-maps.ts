import { createRequire, findSourceMap, SourceMap, type SourceMapPayload } from 'node:module';
import { extname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** Gives a file's text, or nothing if it cannot be read. */
export type ReadFile = (path: string) => string | undefined;

/** A place in an original file. Lines and columns count from 0. */
export interface MappedPosition {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  /** The line of the compiled code at which this mapping starts. */
  readonly compiledLine: number;
}

const MAP_COMMENT = '//# sourceMappingURL=';
const COMPILED_ON_LOAD = /^\.(?:[cm]?ts|[jt]sx)$/;

/** The source map of one script. */
export class ScriptMap {
  readonly #map: SourceMap;
  readonly #sources: readonly string[];
  readonly #contents: readonly (string | null)[];
  readonly #pathOf: (source: string) => string;

  private constructor(map: SourceMap, base: URL, sourceRoot: string) {
    const { sources, sourcesContent } = map.payload as Partial<SourceMapPayload>;
    this.#map = map;
    this.#sources = sources ?? [];
    this.#contents = Array.isArray(sourcesContent) ? sourcesContent : [];
    const paths = new Map<string, string>();
    this.#pathOf = (source) => {
      if (!paths.has(source)) paths.set(source, resolveSource(sourceRoot.replace(/(?<=[^/])$/, '/') + source, base));
      return paths.get(source) ?? source;
    };
  }

  /**
   * Takes the map that Node has for a script, as under tsx or `--enable-source-maps`, or else the one that its file names.
   * @throws an error that says what is wrong, if the script needs a map and has no good one.
   */
  static of(url: string, path: string, read: ReadFile): ScriptMap | undefined {
    const base = pathToFileURL(path);
    // Node has made its sources absolute.
    const known = findSourceMap(url) ?? findSourceMap(path);
    if (known) return new ScriptMap(known, base, '');
    const text = read(path) ?? '';
    const at = text.lastIndexOf(MAP_COMMENT);
    const reference = at < 0 ? undefined : /^(\S+)\s*$/.exec(text.slice(at + MAP_COMMENT.length))?.[1];
    if (reference === undefined) {
      if (isCompiledOnLoad(path)) throw new Error('was not kept by its loader; run Node with --enable-source-maps');
      return undefined;
    }
    const isInline = reference.startsWith('data:');
    const location = isInline ? base : new URL(reference, base);
    const json = isInline
      ? decode(reference)
      : location.protocol === 'file:'
        ? read(fileURLToPath(location))
        : undefined;
    if (json === undefined) throw new Error('cannot be read');
    const map = parse(json);
    if (map === undefined) throw new Error('is broken');
    const { sourceRoot } = map.payload;
    return new ScriptMap(map, location, typeof sourceRoot === 'string' ? sourceRoot : '');
  }

  /** Where the compiled code at this position, or the nearest before it, comes from. */
  find(line: number, column: number): MappedPosition | undefined {
    const entry = this.#map.findEntry(line, column);
    if (!('originalSource' in entry) || typeof entry.originalSource !== 'string' || !(entry.originalLine >= 0)) return;
    const { originalSource, originalLine, originalColumn, generatedLine } = entry;
    return {
      path: this.#pathOf(originalSource),
      line: originalLine,
      column: originalColumn,
      compiledLine: generatedLine,
    };
  }

  /** The copy of an original file that the map holds. */
  contentOf(path: string): string | undefined {
    const content = this.#contents[this.#sources.findIndex((source) => source && this.#pathOf(source) === path)];
    return typeof content === 'string' ? content : undefined;
  }
}

/** Node's class takes almost anything, and then finds nothing in it. */
function parse(json: string): SourceMap | undefined {
  try {
    const payload = JSON.parse(json) as SourceMapPayload;
    const isMap = 'sections' in payload || (Array.isArray(payload.sources) && payload.mappings.length > 0);
    return isMap ? new SourceMap(payload) : undefined;
  } catch {
    return undefined;
  }
}

function resolveSource(source: string, base: URL): string {
  // A bundler may name a file by a scheme of its own, as in webpack://shop/./src/cart.ts.
  const bundled = /^(?!file:)[\w-]+:\/\/[^/]*\/(.*)/.exec(source)?.[1];
  if (bundled !== undefined) return resolve(bundled);
  try {
    return fileURLToPath(new URL(source, base));
  } catch {
    return resolve(source);
  }
}

function decode(dataUrl: string): string {
  const data = dataUrl.slice(dataUrl.indexOf(',') + 1);
  return dataUrl.includes(';base64,') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
}

/** A loader such as ts-node moves lines about. Node's own type stripping keeps each in its place. */
function isCompiledOnLoad(path: string): boolean {
  const extension = extname(path);
  if (!COMPILED_ON_LOAD.test(extension)) return false;
  const stripsTypes = Boolean(Reflect.get(process.features, 'typescript'));
  return !stripsTypes || extension in (Reflect.get(createRequire(path), 'extensions') as object);
}
