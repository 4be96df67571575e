import { formatDuration } from '../../reporting/format-number.js';
import type { Profile, ProfileStage } from '../profile.js';
import { formatPercentile, formatShare, shareOf } from '../report/format-figures.js';
import { type Axis, type Chart, chart, axisFromZero } from './chart.js';
import { markup } from './markup.js';
import type { Section } from './section.js';

const BARS = 40;
const MOST_TICKS = 5;
/** Histograms tell durations apart from 100 ns to about a day. */
const [LEAST_POWER, GREATEST_POWER] = [-4, 9];

/** A logarithmic axis of durations. `place` gives a duration's percentage along it. */
interface Scale extends Axis {
  place(ms: number): number;
}

/** How long each stage's calls took. */
export function latencySection(profile: Profile, stages: readonly ProfileStage[]): Section | undefined {
  const timed = stages.filter(({ latency, histogram }) => latency.count > 0 && histogram.length > 0);
  if (timed.length === 0) return undefined;
  const scale = scaleFor(timed.flatMap(({ histogram }) => histogram.map(([ms]) => powerOf(ms))));
  const charts = timed.map((stage) => chart(profile, stage, latencyChart(stage, scale)));
  const guide = 'How long calls took, with the stages below them. All stages share one logarithmic axis.';
  return { id: 'latency', title: 'Latency distributions', guide, body: markup`<div class="charts">${charts}</div>` };
}

function latencyChart(stage: ProfileStage, scale: Scale): Chart {
  const { histogram, latency } = stage;
  const width = 100 / BARS;
  const shares = new Array<number>(BARS).fill(0);
  for (const [ms, count] of histogram) {
    shares[Math.min(BARS - 1, Math.floor(scale.place(ms) / width))]! += shareOf(count, latency.count);
  }
  const y = axisFromZero('share of calls', Math.min(1, Math.max(...shares)), formatShare);
  const bars = shares.map((share, index) => {
    // A rare slow call must not vanish.
    const height = Math.max(2, shareOf(share, y.top) * 100);
    return share > 0 && markup`M${index * width + 0.2} 100v${-height}h${width - 0.4}V100Z`;
  });
  const [p50, p99] = [scale.place(latency.p50Ms ?? 0), scale.place(latency.p99Ms ?? 0)];
  const figures = (['p50', 'p99', 'max'] as const).map((name) => `${name} ${formatPercentile(stage, `${name}Ms`)}`);
  return {
    summary: figures.join(' · '),
    x: scale,
    y,
    marks: markup`<path class="bars" d="${bars}"/><path class="guide" d="M${p50} 0V100M${p99} 0V100"/>`,
    labels: markup`<span class="marker" style="right:${100 - p50}%">p50</span><span class="marker" style="left:${p99}%">p99</span>`,
  };
}

function powerOf(ms: number): number {
  return Math.min(GREATEST_POWER, Math.max(LEAST_POWER, Math.log10(ms)));
}

function scaleFor(powers: readonly number[]): Scale {
  // The margin keeps the labels of the percentiles inside the plot.
  const from = Math.floor(powers.reduce((a, b) => Math.min(a, b)) - 0.2);
  const decades = Math.ceil(powers.reduce((a, b) => Math.max(a, b)) + 0.2) - from;
  const every = Math.ceil((decades + 1) / MOST_TICKS);
  const ticks = Array.from({ length: Math.floor(decades / every) + 1 }, (_, index) => ({
    at: ((index * every) / decades) * 100,
    label: formatDuration(10 ** (from + index * every)),
  }));
  return { title: 'duration', ticks, place: (ms) => Math.max(0, shareOf(powerOf(ms) - from, decades)) * 100 };
}
