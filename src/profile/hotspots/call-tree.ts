import type { Profiler, Runtime } from 'node:inspector';
import { SampledFunction } from './sampled-function.js';
import type { Scripts } from './scripts.js';

/** The most functions that are told apart. The time of further ones goes to their callers. */
const MAX_FUNCTIONS = 20_000;

/** What the samples with one stack mean. */
export interface Stack {
  /**
   * - `own`: the program's function is running. So is native code that it called, for which V8 gives the caller's line.
   * - `library`: a library is, or V8 or Node themselves.
   * - `overhead`: sinkmeter is.
   * - `hooks`: the code of Node's that calls async hooks is. It calls the program's callbacks too.
   * - `inHook`: one of sinkmeter's hooks is, or anything that it calls.
   */
  readonly kind: 'own' | 'library' | 'overhead' | 'hooks' | 'inHook' | 'idle' | 'gc';
  /** The program's innermost and outermost functions. */
  readonly inner?: SampledFunction | undefined;
  readonly outer?: SampledFunction | undefined;
  /** The first frame under `inner`, and the library that the call entered. */
  readonly callee?: Runtime.CallFrame | undefined;
  readonly entered?: string | undefined;
  /** The first package under `inner`. */
  readonly package?: string | undefined;
}

/** Whether the samples are of what profiling costs. */
export function isOverhead({ kind }: Stack): boolean {
  return kind === 'overhead' || kind === 'hooks' || kind === 'inHook';
}

const ROOT: Stack = { kind: 'library' };
const PSEUDO_FRAMES = new Map<string, Stack>([
  ['(root)', ROOT],
  ['(program)', ROOT],
  ['(idle)', { kind: 'idle' }],
  ['(garbage collector)', { kind: 'gc' }],
]);

/** Reads V8's trees of calls, and keeps the program's functions from one tree to the next. */
export class CallTrees {
  readonly #scripts: Scripts;
  readonly #functions = new Map<string, SampledFunction>();

  constructor(scripts: Scripts) {
    this.#scripts = scripts;
  }

  /** Gives the meaning of each node by its id. V8 lists a node before its children. */
  read(nodes: readonly Profiler.ProfileNode[]): Map<number, Stack> {
    const stacks = new Map<number, Stack>();
    const callers = new Map<number, Stack>();
    for (const node of nodes) {
      const { url, functionName } = node.callFrame;
      const pseudo = url === '' ? PSEUDO_FRAMES.get(functionName) : undefined;
      const stack = pseudo ?? this.#stackOf(node, callers.get(node.id) ?? ROOT);
      stacks.set(node.id, stack);
      for (const child of node.children ?? []) callers.set(child, stack);
    }
    return stacks;
  }

  #stackOf({ callFrame: frame, positionTicks, children }: Profiler.ProfileNode, caller: Stack): Stack {
    if (caller.kind === 'inHook') return caller;
    const { url, lineNumber, columnNumber } = frame;
    const owner = this.#scripts.ownerOfAll(url) ?? this.#scripts.locate(url, lineNumber, columnNumber).owner;
    if (owner.kind === 'hooks') return { ...caller, kind: 'hooks' };
    if (owner.kind === 'sinkmeter') return { ...caller, kind: caller.kind === 'hooks' ? 'inHook' : 'overhead' };
    const isOwn = owner.kind === 'program' || (owner.kind === 'tool' && caller.inner?.start.owner.kind !== 'program');
    const inner = isOwn ? this.#functionOf(frame) : undefined;
    if (inner !== undefined) {
      caller.inner?.callees.add(inner);
      return { kind: 'own', inner, outer: caller.outer ?? inner };
    }
    if (caller.kind === 'own' && url === '' && positionTicks !== undefined && children === undefined) return caller;
    const name = 'name' in owner ? owner.name : undefined;
    return {
      ...caller,
      kind: isOverhead(caller) && name === undefined ? caller.kind : 'library',
      callee: caller.callee ?? frame,
      entered: caller.entered ?? name,
      package: caller.package ?? (owner.kind === 'node' ? undefined : name),
    };
  }

  #functionOf({ url, functionName, lineNumber, columnNumber }: Runtime.CallFrame): SampledFunction | undefined {
    const key = [url, lineNumber, columnNumber, functionName].join(':');
    let found = this.#functions.get(key);
    if (found === undefined && this.#functions.size < MAX_FUNCTIONS) {
      this.#functions.set(
        key,
        (found = new SampledFunction(this.#scripts, url, functionName, lineNumber, columnNumber)),
      );
    }
    return found;
  }
}
