import type { Arrow, Graph } from './graph.js';

/** A node of the layout: a stage's box, or a gap that an arrow passes through on its way to a later column. */
export interface Place {
  readonly column: number;
  /** Undefined for a gap. */
  readonly name: string | undefined;
  /** The places that its arrows come from, and those that they go to. */
  readonly before: Place[];
  readonly after: Place[];
  /** Its middle, in rows from the middle of the graph. */
  y: number;
}

/** The places of a graph, and those that each arrow visits. */
export interface Layers {
  readonly columns: Place[][];
  readonly routes: Map<Arrow, Place[]>;
}

/** The rows that a passing arrow takes up. */
const PASSAGE_ROWS = 0.4;

/** Puts each stage in a column after all that lead to it. Gives undefined for a cycle or too many columns. */
export function layersOf({ stages, arrows }: Graph, maxColumns: number): Layers | undefined {
  const ranks = new Map(stages.map(({ name }) => [name, 0]));
  for (let moved = true; moved;) {
    moved = false;
    for (const { from, to } of arrows) {
      const least = ranks.get(from)! + 1;
      if (least >= maxColumns) return undefined;
      if (least <= ranks.get(to)!) continue;
      ranks.set(to, least);
      moved = true;
    }
  }
  const columns = Array.from({ length: Math.max(...ranks.values()) + 1 }, (): Place[] => []);
  const add = (column: number, name?: string): Place => {
    const place = { column, name, before: [], after: [], y: 0 };
    columns[column]!.push(place);
    return place;
  };
  const places = new Map([...ranks].map(([name, column]) => [name, add(column, name)]));
  const routes = new Map<Arrow, Place[]>();
  for (const arrow of arrows) {
    const [from, to] = [places.get(arrow.from)!, places.get(arrow.to)!];
    const route = [from];
    for (let column = from.column + 1; column <= to.column; column++) {
      const next = column === to.column ? to : add(column);
      next.before.push(route.at(-1)!);
      route.at(-1)!.after.push(next);
      route.push(next);
    }
    routes.set(arrow, route);
  }
  // The barycentre method, so that few arrows cross: one pass by each place's predecessors, then one by its successors.
  const meanY = (near: Place[], own: Place): number =>
    near.length === 0 ? own.y : near.reduce((sum, { y }) => sum + y, 0) / near.length;
  for (const column of columns) {
    const preferredY = (place: Place): number => meanY(place.before, place);
    stackWithoutOverlap(
      column.sort((a, b) => preferredY(a) - preferredY(b)),
      preferredY,
    );
  }
  for (const column of [...columns].reverse().slice(1))
    stackWithoutOverlap(column, (place) => meanY(place.after, place));
  return { columns, routes };
}

/** The rows that a place takes up. */
export function rowsOf({ name }: Place): number {
  return name === undefined ? PASSAGE_ROWS : 1;
}

/** Moves the places of a column as near to their preferred heights as they can be in this order with no overlap. */
function stackWithoutOverlap(column: readonly Place[], preferredY: (place: Place) => number): void {
  const preferred = column.map(preferredY);
  let bottom = -Infinity;
  for (const [index, place] of column.entries()) {
    place.y = Math.max(preferred[index]!, bottom + rowsOf(place) / 2);
    bottom = place.y + rowsOf(place) / 2;
  }
  const drift = column.reduce((sum, { y }, index) => sum + (y - preferred[index]!) / column.length, 0);
  for (const place of column) place.y -= drift;
}
