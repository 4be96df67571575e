import type { Profile, ProfileStage } from '../profile.js';
import { formatCount, formatShare } from '../report/format-figures.js';
import { graphOf, HEAT_STEPS } from './graph.js';
import { layeredGraph } from './layered-graph.js';
import { type Markup, markup } from './markup.js';
import { section } from './section.js';
import { stackedGraph } from './stacked-graph.js';

/** The pipeline, coloured by self time: from left to right where that fits, and otherwise as a column. */
export function graphSection(profile: Profile, stages: readonly ProfileStage[]): Markup {
  const graph = graphOf(profile, stages);
  const total = profile.stages.length;
  const guide =
    'Self time is the wall time in which a stage was at work and not waiting on one below it.' +
    (stages.length < total
      ? ` The graph and charts show the ${formatCount(stages.length)} of ${formatCount(total)} stages that have the most, or lead to those.`
      : '');
  const steps = [0, ...HEAT_STEPS].map(
    (step, heat) => markup`<span><i class="heat${heat}"></i>${formatShare(step)}+</span>`,
  );
  const hasLinks = graph.arrows.some(({ calls }) => calls === undefined);
  const body = markup`<div class="card graph">
    ${layeredGraph(graph)}${stackedGraph(graph)}
    <p class="legend"><span>Self time, as a share of wall time</span>${steps}${hasLinks && markup`<span><i class="dashes"></i>stream</span>`}</p>
  </div>`;
  return section('pipeline', 'Pipeline', guide, body);
}
