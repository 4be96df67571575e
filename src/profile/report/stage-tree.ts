import type { Profile, ProfileEdge, ProfileStage } from '../profile.js';

/** In a table, deeper stages are indented no further. */
export const MAX_INDENT = 10;

/** A stage's row in the tree of calls. */
export interface TreeRow {
  readonly stage: ProfileStage;
  readonly parent: TreeRow | undefined;
  readonly depth: number;
  /** It is the last of its parent's children. */
  readonly last: boolean;
  /** The calls that the row stands for. */
  readonly calls: number;
  /** The stage's figures and the stages that it calls are in another row, under the stage that calls it most. */
  readonly repeated: boolean;
}

type Calls = Pick<Profile, 'stages' | 'edges'>;
type Child = Pick<TreeRow, 'stage' | 'calls' | 'repeated'>;

/** Lists each stage once with all of its calls, below the stage that calls it most. */
export function stageTree(profile: Calls): TreeRow[] {
  const mainCallers = mainCallersOf(profile);
  return depthFirst(
    profile.stages.map((stage) => [mainCallers.get(stage.name), { stage, calls: stage.calls, repeated: false }]),
  );
}

/** Lists each stage below each of its callers with that caller's calls, and at the top with those that no stage made. */
export function callTree(profile: Calls): TreeRow[] {
  const mainCallers = mainCallersOf(profile);
  const edgesTo = groupBy(profile.edges.map((edge) => [edge.to, edge]));
  return depthFirst(
    profile.stages.flatMap((stage) => {
      const edges = edgesTo.get(stage.name) ?? [];
      const main = mainCallers.get(stage.name);
      const ownCalls = Math.max(0, stage.calls - edges.reduce((sum, { calls }) => sum + calls, 0));
      // A monitor counts elements, which are not the calls that its edges count.
      const atTop = main === undefined || (ownCalls > 0 && stage.stream === undefined);
      const callers = [...(atTop ? [{ from: undefined, calls: ownCalls }] : []), ...edges];
      const mainCaller = callers.find(({ from }) => from === main);
      return callers.map((each) => [each.from, { stage, calls: each.calls, repeated: each !== mainCaller }] as const);
    }),
  );
}

/** Says how much deeper a row is than its indent shows, if it is. */
export function depthNote({ depth }: TreeRow): string {
  return depth > MAX_INDENT ? `+${String(depth - MAX_INDENT)} ` : '';
}

/** Gives the function that says where the figures of a repeated row are. */
export function crossReferences(rows: readonly TreeRow[]): (row: TreeRow) => 'see above' | 'see below' {
  const seen = new Set<ProfileStage>();
  const early = new Set<TreeRow>();
  for (const row of rows) {
    if (!row.repeated) seen.add(row.stage);
    else if (!seen.has(row.stage)) early.add(row);
  }
  return (row) => (early.has(row) ? 'see below' : 'see above');
}

/** For each stage, the one that calls it most without closing a cycle. */
function mainCallersOf({ stages, edges }: Calls): Map<string, string> {
  const callers = new Map<string, string>();
  const isAbove = (name: string, other: string): boolean => {
    let at: string | undefined = other;
    while (at !== undefined && at !== name) at = callers.get(at);
    return at === name;
  };
  const order = new Map(stages.map(({ name }, index) => [name, index]));
  // Edges that point back to a stage that began earlier come last, so that a cycle is cut where it closes.
  const pointsBack = ({ from, to }: ProfileEdge): number => Number((order.get(from) ?? 0) > (order.get(to) ?? 0));
  for (const { from, to } of [...edges].sort((a, b) => pointsBack(a) - pointsBack(b) || b.calls - a.calls)) {
    if (!callers.has(to) && !isAbove(to, from)) callers.set(to, from);
  }
  return callers;
}

/** Orders rows as they are printed. It keeps a stack of its own, because a chain of stages may be thousands deep. */
function depthFirst(children: readonly (readonly [caller: string | undefined, child: Child])[]): TreeRow[] {
  const byCaller = groupBy(children);
  const rows: TreeRow[] = [];
  const pending: TreeRow[] = [];
  const addChildrenOf = (parent: TreeRow | undefined): void => {
    for (const [index, child] of (byCaller.get(parent?.stage.name) ?? []).reverse().entries()) {
      pending.push({ ...child, parent, depth: parent ? parent.depth + 1 : 0, last: index === 0 });
    }
  };
  addChildrenOf(undefined);
  for (let row = pending.pop(); row !== undefined; row = pending.pop()) {
    rows.push(row);
    if (!row.repeated) addChildrenOf(row);
  }
  return rows;
}

function groupBy<Key, Value>(entries: readonly (readonly [Key, Value])[]): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>();
  for (const [key, value] of entries) {
    const group = groups.get(key) ?? [];
    group.push(value);
    groups.set(key, group);
  }
  return groups;
}
