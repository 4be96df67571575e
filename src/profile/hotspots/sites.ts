import { type Place, type Spender, TOP_LEVEL } from './ledger.js';
import type { Position, Scripts } from './scripts.js';

/** The most sites that are told apart. Waits at further ones belong to no line. */
const MAX_SITES = 10_000;

/** What the captures have shown of one line's waits. */
export class LineWaits {
  /** The latest library that the line was seen to call. An `await` itself does not show what it waits for. */
  library: string | undefined = undefined;
  /** The turns that were known to be the line's, and the `await`s and the requests of its own that they ended. */
  turns = 0;
  awaits = 0;
  requests = 0;

  /** It is under 1 where a wait takes several turns, as reading a file does, and over 1 where replies come together. */
  get perTurn(): number {
    return (this.awaits || this.requests) / this.turns || 1;
  }
}

/** A line at which the program begins a wait, and the library that it calls there. */
export class Site implements Spender {
  readonly isExact = true;
  /** The file and the line, for comparing sites. */
  readonly key: string;
  readonly library: string | undefined;
  /** Whether the line is in the entry script's package, and so yields to the program's own lines. */
  readonly isInTool: boolean;
  readonly waits: LineWaits;
  readonly #place: Place;

  constructor(position: Position, name: string, library: string | undefined, waits = new LineWaits()) {
    const { source, line, owner } = position;
    this.key = keyOf(position);
    this.waits = waits;
    this.library = library;
    this.isInTool = owner.kind === 'tool';
    this.#place = { source, line, lastLine: line, name, library };
  }

  place(): Place {
    return this.#place;
  }
}

/** What a stack says of the promise or request that was being made. */
export interface StackReading {
  readonly site: Site | undefined;
  /**
   * - `await`: the line itself awaits.
   * - `call`: the line called something that made it.
   * - `branch`: it is how a `Promise.all` on that line hears of one branch.
   * - `later`: a library made it after an `await` of its own, and the line is waiting for that library.
   */
  readonly made: 'await' | 'call' | 'branch' | 'later';
  /** The key of the line whose `Promise.all` it is a part of, if any. */
  readonly join: string | undefined;
}

const NODE_HOOKS = 'node:internal/async_hooks';
const JOINS = /^all(?:Settled)?$/;

/** Finds the program's innermost line in captured stacks. */
export class Sites {
  readonly #scripts: Scripts;
  readonly #sites = new Map<string, Site>();
  readonly #lines = new Map<string, LineWaits>();

  constructor(scripts: Scripts) {
    this.#scripts = scripts;
  }

  /** The stack is one that was captured inside an async hook. */
  read(frames: readonly NodeJS.CallSite[]): StackReading {
    const first = frames.findIndex((frame) => frame.getFileName() === NODE_HOOKS);
    let made: StackReading['made'] = 'await';
    let library: { name: string; isPackage: boolean } | undefined;
    let inTool: StackReading | undefined;
    for (let index = first, frame = frames[index]; frame !== undefined; frame = frames[++index]) {
      const url = frame.getFileName();
      const owner = url ? (this.#scripts.ownerOfAll(url) ?? this.#positionOf(frame).owner) : undefined;
      if (owner?.kind === 'hooks') continue;
      if (owner?.kind === 'program' || (owner?.kind === 'tool' && inTool === undefined)) {
        const site = this.#siteAt(frame, library?.name);
        const join = made === 'branch' ? site?.key : this.#joinAround(frames, index);
        const reading = { site, made: frame.isAsync() ? 'later' : made, join } as const;
        if (owner.kind === 'program') return reading;
        inTool = reading;
      }
      made = owner === undefined && !frame.isAsync() && JOINS.test(frame.getFunctionName() ?? '') ? 'branch' : 'call';
      // The outermost package is the one that the line called. A module of Node counts only where there is none.
      if (owner !== undefined && 'name' in owner && (owner.kind !== 'node' || library?.isPackage !== true)) {
        library = { name: owner.name, isPackage: owner.kind !== 'node' };
      }
    }
    return inTool ?? { site: undefined, made: 'call', join: undefined };
  }

  /** V8 shows a `Promise.all` among the waiting frames, just inside the one that awaits it. */
  #joinAround(frames: readonly NodeJS.CallSite[], from: number): string | undefined {
    const index = frames.findIndex((frame, at) => at > from && frame.isPromiseAll());
    const awaiting = index < 0 ? undefined : frames[index + 1];
    return awaiting && keyOf(this.#positionOf(awaiting));
  }

  #siteAt(frame: NodeJS.CallSite, library: string | undefined): Site | undefined {
    const position = this.#positionOf(frame);
    const key = keyOf(position);
    const withLibrary = `${key} ${library ?? ''}`;
    let site = this.#sites.get(withLibrary);
    if (site === undefined && this.#sites.size < MAX_SITES) {
      this.#sites.set(withLibrary, (site = new Site(position, nameOf(frame), library, this.#lines.get(key))));
      this.#lines.set(key, site.waits);
    }
    if (site !== undefined && library !== undefined) site.waits.library = library;
    return site;
  }

  #positionOf(frame: NodeJS.CallSite): Position {
    const [line, column] = [frame.getLineNumber() ?? 1, frame.getColumnNumber() ?? 1];
    return this.#scripts.locate(frame.getFileName() ?? '', line - 1, column - 1);
  }
}

function keyOf({ source, line }: Position): string {
  return `${source.path}:${String(line)}`;
}

function nameOf(frame: NodeJS.CallSite): string {
  const beginsFile = frame.getEnclosingLineNumber() === 1 && frame.getEnclosingColumnNumber() === 1;
  return frame.getFunctionName() ?? (beginsFile ? TOP_LEVEL : '');
}
