import { stageTree, type TreeRow } from '../report/stage-tree.js';
import { type Arrow, arrowClass, type Graph, isSlowSegment, stageBox } from './graph.js';
import { type Markup, markup } from './markup.js';

const ROW_PX = 78;
const HALF_BOX_PX = 29;
const INDENT_PX = 22;
const MAX_INDENT = 4;
/** The room to the right of the boxes for arrows that are no branch of the tree. */
const SIDE_PX = 40;

/** Draws the graph as a column of indented boxes, which holds any shape at any width. */
export function stackedGraph(graph: Graph): Markup {
  const { stages, arrows } = graph;
  const edges = arrows.flatMap(({ from, to, calls }) => (calls === undefined ? [] : [{ from, to, calls }]));
  const rows = stageTree({ stages: [...stages], edges });
  const rowOf = (name: string): TreeRow => rows.find(({ stage }) => stage.name === name)!;
  const middle = (row: TreeRow): number => (rows.indexOf(row) + 0.5) * ROW_PX;
  const left = (row: TreeRow): number => Math.min(row.depth, MAX_INDENT) * INDENT_PX;

  const inner: Markup[] = [];
  const side: Markup[] = [];
  for (const arrow of arrows) {
    const [from, to] = [rowOf(arrow.from), rowOf(arrow.to)];
    const [x, start, end] = [left(from) + 9, middle(from), middle(to)];
    const branch = to.parent === from && left(to) > left(from);
    if (branch) {
      inner.push(wire(graph, arrow, markup`M${x} ${start}V${end - 6}q0 6 6 6h2`, markup`M${left(to)} ${end}l-7 -4v8z`));
    } else if (end - start === ROW_PX) {
      const [down, tip] = [Math.max(left(from), left(to)) + 2 * INDENT_PX, end - HALF_BOX_PX];
      inner.push(wire(graph, arrow, markup`M${down} ${start}V${tip - 6}`, markup`M${down} ${tip}l-4 -7h8z`));
      if (isSlowSegment(graph, arrow))
        inner.push(markup`<text class="slow" x="${down + 12}" y="${tip - 5}">slow</text>`);
    } else {
      const bulge = Math.min(SIDE_PX * 1.25, 20 + Math.abs(end - start) / 12);
      const curve = markup`M0 ${start + 8}C${bulge} ${start + 8} ${bulge} ${end - 8} 6 ${end - 8}`;
      side.push(wire(graph, arrow, curve, markup`M0 ${end - 8}l7 -4v8z`));
    }
  }
  const boxes = rows.map((row) => stageBox(graph, row.stage, markup`left:${left(row)}px;top:${middle(row)}px`));
  return markup`<div class="stacked" style="height:${rows.length * ROW_PX}px;--side:${side.length > 0 ? SIDE_PX : 0}px">
    <svg aria-hidden="true">${inner}</svg><svg class="side" aria-hidden="true">${side}</svg>${boxes}
  </div>`;
}

function wire(graph: Graph, arrow: Arrow, line: Markup, head: Markup): Markup {
  return markup`<path class="${arrowClass(graph, arrow)}" d="${line}"/><path class="tip" d="${head}"/>`;
}
