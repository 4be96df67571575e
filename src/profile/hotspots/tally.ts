import type { Profiler } from 'node:inspector';
import { addTo } from '../../platform/sums.js';
import { CallTrees, isOverhead, type Stack } from './call-tree.js';
import { chargeTurns } from './charge-turns.js';
import type { CpuProfile } from './cpu-sampler.js';
import { Ledger, type Spender } from './ledger.js';
import type { SampledCall, SampledFunction } from './sampled-function.js';
import type { Scripts } from './scripts.js';
import type { StageStretch } from './stage-log.js';
import type { Turn } from './turn.js';
import type { LibraryCall } from './wait-marks.js';

/** All that was recorded during one slice of a run. Each list is in order of time. */
export interface Slice {
  readonly cpu: CpuProfile;
  /** These get the samples that fall in them. They may begin before the slice. */
  readonly turns: readonly Turn[];
  readonly stages: readonly StageStretch[];
  readonly libraryCalls: readonly LibraryCall[];
}

/** A package is taken for a client once a line has waited for it this often. */
const MANY_WAITS = 5;

/** The samples of one node of V8's tree. */
interface NodeTime {
  ms: number;
  readonly byStage: Map<string | undefined, number>;
}

/** Adds up the slices of a run. It reads no clock and judges by its input alone. */
export class Tally {
  samples = 0;
  readonly #trees: CallTrees;
  readonly #ledger = new Ledger();
  /** For each package, who called it last. */
  readonly #callers = new Map<string, { spender: Spender; stage: string | undefined }>();
  /** The packages that lines have often waited for. */
  readonly #waitedFor = new Set<string | undefined>();

  constructor(scripts: Scripts) {
    this.#trees = new CallTrees(scripts);
  }

  add({ cpu, turns, stages, libraryCalls }: Slice): void {
    const { nodes, samples = [], timeDeltas = [] } = cpu;
    const stacks = this.#trees.read(nodes);
    const times = new Map<number, NodeTime>();
    let [turnIndex, stageIndex, callIndex] = [0, 0, 0];
    let at = cpu.startTime / 1000;
    let running: number | undefined;
    for (const [index, sampled] of samples.entries()) {
      const deltaMs = (timeDeltas[index] ?? 0) / 1000;
      const ms = Math.max(0, deltaMs);
      at += deltaMs;
      // The code that was running has made the garbage, or at least has asked for the memory.
      const id = stacks.get(sampled)?.kind === 'gc' && running !== undefined ? running : sampled;
      const stack = stacks.get(id);
      running = stack?.kind === 'idle' ? undefined : id;
      // The first sample stands for the sampler's own start.
      if (stack === undefined || isOverhead(stack) || index === 0) continue;
      this.samples++;
      while ((turns[turnIndex + 1]?.at ?? Infinity) <= at) turnIndex++;
      while ((stages[stageIndex]?.to ?? Infinity) < at) stageIndex++;
      for (let call = libraryCalls[callIndex]; call && call.at <= at; call = libraryCalls[++callIndex]) {
        this.#callers.set(call.site.library ?? '', { spender: call.site, stage: call.stage });
        if (call.site.waits.awaits >= MANY_WAITS) this.#waitedFor.add(call.site.library);
      }
      const [turn, stretch] = [turns[turnIndex], stages[stageIndex]];
      const next = turn !== undefined && at <= turn.lastAt ? turn : turns[turnIndex + 1];
      if (stack.kind === 'idle') {
        if (next) next.sleptMs += ms;
        else this.#ledger.of(undefined).waitingMs += ms;
      } else if (stack.inner === undefined) {
        this.#addLibraryWork(stack, turn, next, ms);
      } else {
        let time = times.get(id);
        if (time === undefined) times.set(id, (time = { ms: 0, byStage: new Map() }));
        time.ms += ms;
        if (stretch !== undefined && stretch.from <= at) addTo(time.byStage, stretch.stage, ms);
        if (turn !== undefined) turn.listener ??= stack.outer;
        if (stack.package !== undefined && stack.callee?.functionName !== 'require') {
          this.#callers.set(stack.package, { spender: callOf(stack.inner, stack), stage: stretch?.stage });
        }
      }
    }
    for (const node of nodes) {
      const [stack, time] = [stacks.get(node.id), times.get(node.id)];
      if (stack !== undefined && time !== undefined) this.#addNode(node, stack, time);
    }
  }

  /** Charges turns for good. */
  settle(turns: readonly Turn[]): void {
    chargeTurns(turns, this.#ledger);
  }

  /** Gives all the time so far, with that of the turns which have not been settled. */
  read(openTurns: readonly Turn[]): Ledger {
    const ledger = new Ledger();
    for (const [spender, time] of this.#ledger) ledger.of(spender).add(time);
    chargeTurns(openTurns, ledger);
    return ledger;
  }

  /**
   * No line is on the stack. A package that Node calls back is working for the line whose wait the turn ends. One that
   * goes on after an `await` of its own is sending the request that ends the next sleep, if it is a client of something,
   * and is otherwise working for the line that last called it.
   */
  #addLibraryWork(stack: Stack, turn: Turn | undefined, next: Turn | undefined, ms: number): void {
    const goesOn = stack.package !== undefined && stack.package === stack.entered;
    const isClient = goesOn && this.#waitedFor.has(stack.package);
    const caller = goesOn && !isClient ? this.#callers.get(stack.package) : undefined;
    const owner = isClient ? (next ?? turn) : turn;
    if (caller === undefined && owner !== undefined) {
      owner.libraryMs += ms;
      return;
    }
    const time = this.#ledger.of(caller?.spender);
    time.computingMs += ms;
    addTo(time.byStage, caller?.stage, ms);
    addTo(time.byLibrary, stack.package, ms);
  }

  #addNode({ callFrame, positionTicks = [] }: Profiler.ProfileNode, stack: Stack, { ms, byStage }: NodeTime): void {
    const charge = (spender: Spender, share: number): void => {
      const time = this.#ledger.of(spender);
      const stagedMs = [...byStage.values()].reduce((sum, each) => sum + each, 0);
      time.computingMs += ms * share;
      // The samples whose stage is known speak for the rest.
      for (const [stage, each] of byStage) if (each > 0) addTo(time.byStage, stage, (ms * share * each) / stagedMs);
      addTo(time.byLibrary, stack.package ?? stack.entered, ms * share);
    };
    const { inner } = stack;
    if (inner === undefined) return;
    if (stack.kind !== 'own') {
      const call = callOf(inner, stack);
      if (callFrame === stack.callee) for (const { line, ticks } of positionTicks) addTo(call.samples, line - 1, ticks);
      charge(call, 1);
      return;
    }
    const allTicks = positionTicks.reduce((sum, { ticks }) => sum + ticks, 0);
    if (allTicks === 0) charge(inner, 1);
    for (const { line, ticks } of positionTicks) {
      addTo(inner.samples, line - 1, ticks);
      charge(inner.line(line - 1), ticks / allTicks);
    }
  }
}

function callOf(caller: SampledFunction, { callee, entered, package: library }: Stack): SampledCall {
  return caller.call(callee?.functionName ?? '', entered, library ?? entered);
}
