import { formatCompact } from '../report/format-figures.js';
import { type Arrow, arrowClass, type Graph, isSlowSegment, stageBox } from './graph.js';
import { layersOf, type Place, rowsOf } from './layers.js';
import { type Markup, markup } from './markup.js';

const MAX_COLUMNS = 5;
/** With more columns, an arrow has room for "12×" but not for "12 calls". */
const MAX_COLUMNS_WITH_WORDS = 3;
const ROW_PX = 96;
/** A box's width, in gaps between columns. */
const BOX_GAPS = 2;
const MAX_GAP_PX = 124;

/** Draws the graph from left to right, if it can be. Widths are percentages, so that it fills any wide screen. */
export function layeredGraph(graph: Graph): Markup | undefined {
  const layers = layersOf(graph, MAX_COLUMNS);
  if (layers === undefined) return undefined;
  const places = layers.columns.flat();
  const top = Math.min(...places.map((place) => place.y - rowsOf(place) / 2));
  const height = (Math.max(...places.map((place) => place.y + rowsOf(place) / 2)) - top) * ROW_PX;
  const gaps = layers.columns.length * (BOX_GAPS + 1) - 1;
  const gap = 100 / gaps;
  const left = ({ column }: Place): number => column * (BOX_GAPS + 1) * gap;
  const middle = ({ y }: Place): number => (y - top) * ROW_PX;

  const wires = [...layers.routes].map(([arrow, [first, ...rest]]) => {
    const legs = rest.map((place, index) => {
      const [x, y, bend] = [left(place), middle(place), left(place) - gap / 2];
      const across = place.name === undefined && markup`h${BOX_GAPS * gap}`;
      return markup`C${bend} ${middle(rest[index - 1] ?? first!)} ${bend} ${y} ${x} ${y}${across}`;
    });
    return markup`<path class="${arrowClass(graph, arrow)}" d="M${left(first!) + BOX_GAPS * gap} ${middle(first!)}${legs}"/>`;
  });
  const labels = [...layers.routes].map(([arrow, route]) => {
    const [from, to] = [route[0]!, route[1]!];
    const text = labelOf(graph, arrow, layers.columns.length <= MAX_COLUMNS_WITH_WORDS);
    // Arrows that fan out are furthest apart near their ends. This is a point on the curve there.
    const [across, down] = to.before.length === 1 && middle(from) !== middle(to) ? [0.6, 0.71] : [0.47, 0.45];
    const style = markup`left:${left(to) - gap * (1 - across)}%;top:${middle(from) + (middle(to) - middle(from)) * down}px`;
    return (
      text !== undefined &&
      markup`<span class="${arrow.calls === undefined ? 'tag slow' : 'tag'}" style="${style}">${text}</span>`
    );
  });
  const boxes = graph.stages.map((stage) => {
    const place = places.find(({ name }) => name === stage.name)!;
    const style = markup`left:${left(place)}%;top:${middle(place)}px`;
    const head = place.before.length > 0 && markup`<span class="head" style="${style}"></span>`;
    return [head, stageBox(graph, stage, markup`${style};width:${BOX_GAPS * gap}%`)];
  });
  return markup`<div class="layered" style="height:${height}px;max-width:${gaps * MAX_GAP_PX}px">
    <svg viewBox="0 0 100 ${height}" preserveAspectRatio="none" aria-hidden="true">${wires}</svg>
    ${labels}${boxes}
  </div>`;
}

function labelOf(graph: Graph, arrow: Arrow, inWords: boolean): string | undefined {
  const { calls } = arrow;
  if (calls !== undefined) return formatCompact(calls) + (inWords ? ` call${calls === 1 ? '' : 's'}` : '×');
  return isSlowSegment(graph, arrow) ? 'slow' : undefined;
}
