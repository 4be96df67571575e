import type { Profile, ProfileStage } from '../profile.js';

/** In a table, deeper stages are indented no further. */
export const MAX_INDENT = 10;

/** A stage's row in the tree of calls. */
export interface TreeRow {
  readonly stage: ProfileStage;
  readonly parent: TreeRow | undefined;
  readonly depth: number;
  /** It is the last of its parent's children. */
  readonly last: boolean;
}

/** Lists each stage once, below the stage that calls it most. */
export function stageTree({ stages, edges }: Profile): TreeRow[] {
  const parents = new Map<string, string>();
  const isAbove = (name: string, other: string): boolean => {
    let at: string | undefined = other;
    while (at !== undefined && at !== name) at = parents.get(at);
    return at === name;
  };
  const order = new Map(stages.map(({ name }, index) => [name, index]));
  // Edges that point back to a stage that began earlier come last, so that a cycle is cut where it closes.
  const pointsBack = (edge: { from: string; to: string }): number =>
    Number(order.get(edge.from)! > order.get(edge.to)!);
  for (const { from, to } of [...edges].sort((a, b) => pointsBack(a) - pointsBack(b) || b.calls - a.calls)) {
    if (!parents.has(to) && !isAbove(to, from)) parents.set(to, from);
  }
  const rowsBelow = (parent: TreeRow | undefined): TreeRow[] =>
    stages
      .filter(({ name }) => parents.get(name) === parent?.stage.name)
      .reverse()
      .map((stage, index) => ({ stage, parent, depth: parent ? parent.depth + 1 : 0, last: index === 0 }));
  const rows: TreeRow[] = [];
  const pending = rowsBelow(undefined);
  for (let row = pending.pop(); row !== undefined; row = pending.pop()) {
    rows.push(row);
    pending.push(...rowsBelow(row));
  }
  return rows;
}

/** Says how much deeper a row is than its indent shows, if it is. */
export function depthNote({ depth }: TreeRow): string {
  return depth > MAX_INDENT ? `+${String(depth - MAX_INDENT)} ` : '';
}
