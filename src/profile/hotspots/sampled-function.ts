import { type Place, type Spender, TOP_LEVEL } from './ledger.js';
import type { OutlineFunction } from './outline.js';
import type { Position, Scripts } from './scripts.js';

/** How many calls deep V8 is taken to inline. */
const INLINING_DEPTH = 3;
/** A line has this share of a function's samples, at least, if it is to be taken for where that function was busy. */
const BUSY_LINE_SHARE = 0.2;

/** How many samples fell on each line of the compiled code. */
export class LineSamples extends Map<number, number> {
  isBusyAt(line: number): boolean {
    const all = [...this.values()].reduce((sum, count) => sum + count, 0);
    return (this.get(line) ?? 0) > all * BUSY_LINE_SHARE;
  }
}

/** The calls from a function of the program into a library. */
export interface SampledCall extends Spender {
  /** The samples in the library's function that was called. */
  readonly samples: LineSamples;
}

/**
 * A function of the program that V8's sampler has seen. V8 gives a line only for the innermost frame of a sample, and
 * for code that it has inlined gives that code's line with the outer function's name and file. This works out the rest.
 */
export class SampledFunction implements Spender {
  readonly isExact = true;
  readonly start: Position;
  readonly callees = new Set<SampledFunction>();
  readonly samples = new LineSamples();
  readonly #scripts: Scripts;
  readonly #url: string;
  readonly #name: string;
  readonly #lines = new Map<number, Spender>();
  readonly #calls = new Map<string, SampledCall>();

  /** The line and the column are V8's, in the compiled code. */
  constructor(scripts: Scripts, url: string, name: string, line: number, column: number) {
    this.start = scripts.locate(url, Math.max(0, line), Math.max(0, column));
    this.#scripts = scripts;
    this.#url = url;
    this.#name = line <= 0 && column <= 0 && name === '' ? TOP_LEVEL : name;
  }

  /** Its first line. */
  place(): Place {
    const { source, line } = this.start;
    return { source, line, lastLine: line, name: this.#name };
  }

  /** What to charge for the samples on a line of the compiled code. */
  line(compiledLine: number): Spender {
    let spender = this.#lines.get(compiledLine);
    if (spender === undefined) {
      spender = { isExact: false, place: () => this.#placeOfLine(compiledLine, INLINING_DEPTH) ?? this.#whole() };
      this.#lines.set(compiledLine, spender);
    }
    return spender;
  }

  /**
   * What to charge for the samples in a library.
   * @param callee V8's name for the function that this one called.
   * @param entered the library that the callee is in.
   * @param library the one that did the work, which may be a package that `require` or an emitter led to.
   */
  call(callee: string, entered: string | undefined, library: string | undefined): SampledCall {
    const key = [callee, entered, library].join(' ');
    let call = this.#calls.get(key);
    if (call === undefined) {
      let found: Place | undefined;
      const find = (): Place => ({ ...this.#placeOfCall(callee, callee === 'require' ? library : entered), library });
      this.#calls.set(key, (call = { isExact: false, samples: new LineSamples(), place: () => (found ??= find()) }));
    }
    return call;
  }

  #outline(): OutlineFunction | undefined {
    const { source, line, column } = this.start;
    return this.#name === TOP_LEVEL ? source.topLevel() : source.functionFrom(line, column);
  }

  #whole(): Place {
    const outline = this.#outline();
    return { ...this.place(), ...(outline && { line: outline.line, lastLine: outline.lastLine }) };
  }

  #placeOfCall(callee: string, library: string | undefined): Place {
    const outline = this.#outline();
    const lines = outline ? this.start.source.linesCalling(outline, callee, library) : [];
    const whole = this.#whole();
    const place = lines.length === 0 ? whole : { ...whole, line: Math.min(...lines), lastLine: Math.max(...lines) };
    const isNamed = outline?.calls.some(({ name }) => name === callee.split(/[. ]/).at(-1)) === true;
    const range = isNamed ? place : whole;
    return isNamed && place.line === place.lastLine ? place : { ...place, mayBeIn: [range.line, range.lastLine] };
  }

  #placeOfLine(compiledLine: number, depth: number): Place | undefined {
    // Before V8 inlined a function, that function had samples of its own on the same line.
    const inlined = this.#inlinable(depth).find(
      ([each]) => each.samples.isBusyAt(compiledLine) && each.#url !== this.#url,
    );
    if (inlined) return inlined[0].#placeOfLine(compiledLine, depth - inlined[1]);
    const here = this.#ownPlace(compiledLine);
    if (here !== undefined) return here;
    for (const [each] of this.#inlinable(depth)) {
      const there = each.#ownPlace(compiledLine);
      if (there !== undefined) return there;
    }
    return [...this.#calls.values()].find(({ samples }) => samples.has(compiledLine))?.place();
  }

  /** The line's place, if that is in this function, or in one of the same file that it calls by name. */
  #ownPlace(compiledLine: number): Place | undefined {
    const position = this.#scripts.locateLine(this.#url, compiledLine);
    if (position === undefined) return this.samples.has(compiledLine) ? this.#whole() : undefined;
    const { source, line, owner } = position;
    if (owner.kind !== this.start.owner.kind) return undefined;
    const [outline, around] = [this.#outline(), source.functionAround(line)];
    const place = { source, line, lastLine: line, name: around === outline ? this.#name : '' };
    if (outline === undefined) return place;
    if (source === this.start.source && outline.line <= line && line <= outline.lastLine) return place;
    for (let each = around; each !== undefined; each = each.parent) {
      if (outline.calls.some(({ name }) => name === each.name)) return place;
    }
    return undefined;
  }

  /** The functions that this one leads to, nearest first, each with its distance. */
  #inlinable(depth: number): [SampledFunction, number][] {
    const found = new Map<SampledFunction, number>([[this, 0]]);
    for (const [each, distance] of found) {
      if (distance < depth) for (const callee of each.callees) if (!found.has(callee)) found.set(callee, distance + 1);
    }
    return [...found].slice(1);
  }
}
