import type { Profile, ProfileStage } from '../profile.js';
import { formatCount, formatShare } from '../report/format-figures.js';
import { graphOf, HEAT_STEPS } from './graph.js';
import { layeredGraph } from './layered-graph.js';
import { markup } from './markup.js';
import type { Section } from './section.js';
import { stackedGraph } from './stacked-graph.js';

const BY_SELF_TIME = {
  guide: 'Self time is the wall time in which a stage was at work and not waiting on one below it.',
  legend: 'Self time, as a share of wall time',
};
const BY_CRITICAL_SHARE = {
  guide: 'Which stage calls or feeds which. Each has its critical share, and the most calls that it had at once.',
  legend: 'Critical share',
};

/** The pipeline as a graph: from left to right where that fits, and otherwise as a column. */
export function graphSection(profile: Profile, stages: readonly ProfileStage[]): Section {
  const graph = graphOf(profile, stages);
  const total = profile.stages.length;
  const { guide, legend } = profile.criticalPath ? BY_CRITICAL_SHARE : BY_SELF_TIME;
  const most = profile.criticalPath ? 'the largest shares' : 'the most';
  const leftOut =
    stages.length < total
      ? ` The graph and charts show the ${formatCount(stages.length)} of ${formatCount(total)} stages that have ${most}, or lead to those.`
      : '';
  const steps = [0, ...HEAT_STEPS].map(
    (step, heat) => markup`<span><i class="heat${heat}"></i>${formatShare(step)}+</span>`,
  );
  const hasLinks = graph.arrows.some(({ calls }) => calls === undefined);
  const body = markup`<div class="card graph">
    ${layeredGraph(graph)}${stackedGraph(graph)}
    <p class="legend"><span>${legend}</span>${steps}${hasLinks && markup`<span><i class="dashes"></i>stream</span>`}</p>
  </div>`;
  return { id: 'pipeline', title: 'Pipeline', guide: guide + leftOut, body };
}
