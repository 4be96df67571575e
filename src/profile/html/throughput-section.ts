import { formatSignificant } from '../../reporting/format-number.js';
import type { Profile, ProfileStage } from '../profile.js';
import { formatCompact, formatRate, formatStageItems, shareOf } from '../report/format-figures.js';
import { type Axis, type Chart, chart, axisFromZero, roundStep } from './chart.js';
import { markup } from './markup.js';
import type { Section } from './section.js';

/** Each step of the line averages at least about this many calls. With fewer it would show single calls, not a rate. */
const CALLS_IN_A_STEP = 8;
const FEWEST_STEPS = 8;
const MOST_STEPS = 64;
const TIME_UNITS = [
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

/** Each stage's rate over the profile. */
export function throughputSection(profile: Profile, stages: readonly ProfileStage[]): Section {
  const charts = stages.map((stage) => chart(profile, stage, throughputChart(profile, stage)));
  const guide = 'Items finished each second. The dashed line is the mean, and each stage has its own scale.';
  return { id: 'throughput', title: 'Throughput over time', guide, body: markup`<div class="charts">${charts}</div>` };
}

function throughputChart(profile: Profile, stage: ProfileStage): Chart {
  const { itemsName, ratePerSecond } = stage;
  const steps = stepsOf(profile, stage);
  const y = axisFromZero(`${itemsName}/s`, Math.max(0, ...steps.map(({ rate }) => rate)), formatCompact);
  const heightOf = (rate: number): number => 100 - shareOf(rate, y.top) * 100;
  const line = steps.map(({ until, rate }, at) => markup`${at === 0 ? 'M0 ' : 'V'}${heightOf(rate)}H${until * 100}`);
  return {
    summary: `${formatStageItems(profile, stage)}, at ${formatRate(profile, stage)} a second`,
    x: timeAxis(profile.wallMs),
    y,
    marks: markup`${steps.length > 0 && markup`<path class="area" d="${line}V100H0Z"/><path class="line" d="${line}"/>`}
      <path class="guide" d="M0 ${heightOf(ratePerSecond)}H100"/>`,
  };
}

/** Joins slots into steps. `until` is the share of the profile at which a step ends. */
function stepsOf({ wallMs, slotMs }: Profile, stage: ProfileStage): { until: number; rate: number }[] {
  const { timeline, calls, items } = stage;
  const wanted = Math.min(MOST_STEPS, Math.max(FEWEST_STEPS, (calls || items) / CALLS_IN_A_STEP));
  const size = Math.ceil(timeline.length / wanted);
  // A short last step would show a spike or a drop that is only chance, so it joins the one before.
  const count = wallMs > 0 && size > 0 ? Math.max(1, Math.min(wanted, Math.round(wallMs / slotMs / size))) : 0;
  return Array.from({ length: count }, (_, index) => {
    const last = index + 1 >= Math.floor(count);
    const done = timeline.slice(index * size, last ? undefined : (index + 1) * size).reduce((sum, n) => sum + n, 0);
    const endMs = last ? wallMs : (index + 1) * size * slotMs;
    return { until: endMs / wallMs, rate: (done * 1000) / (endMs - index * size * slotMs) };
  });
}

function timeAxis(wallMs: number): Axis {
  const [unit, unitMs] = TIME_UNITS.find(([, ms]) => wallMs >= 2 * ms) ?? ['ms', 1];
  const length = wallMs / unitMs;
  const step = length > 0 ? roundStep(length / 5) : 1;
  const ticks = Array.from({ length: Math.floor(length / step) + 1 }, (_, index) => ({
    at: shareOf(index * step, length) * 100,
    label: formatSignificant(index * step, 3),
  }));
  return { title: `time (${unit})`, ticks };
}
