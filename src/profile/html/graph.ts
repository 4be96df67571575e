import { formatWait } from '../../reporting/format-number.js';
import type { Profile, ProfileStage } from '../profile.js';
import { formatCompact, formatShare, formatStageItems, hasSelfTime } from '../report/format-figures.js';
import { rankingTime } from '../report/time-shares.js';
import { type Markup, markup } from './markup.js';
import { badge } from './section.js';

/** The shares at which a stage's colour gets one step stronger. */
export const HEAT_STEPS = [0.05, 0.15, 0.3, 0.5];

/** The characters at the end of a name with no dot that are always shown. */
const NAME_END = 12;

/** An arrow between two stages that are both drawn. */
export interface Arrow {
  readonly from: string;
  readonly to: string;
  /** Absent where elements stream from one monitor to the next. */
  readonly calls?: number;
}

/** The stages to draw, in the order of the tree, and the arrows between them. */
export interface Graph {
  readonly profile: Profile;
  readonly stages: readonly ProfileStage[];
  readonly arrows: readonly Arrow[];
}

/** Leaves out the arrows to stages that are not drawn, and those from a stage to itself, which its box notes. */
export function graphOf(profile: Profile, stages: readonly ProfileStage[]): Graph {
  const names = new Set(stages.map(({ name }) => name));
  const links = profile.links.map(({ from, to }) => ({ from, to }));
  const arrows = [...profile.edges, ...links].filter(({ from, to }) => from !== to && names.has(from) && names.has(to));
  return { profile, stages, arrows };
}

/** A stage's box, at the place that `style` gives. */
export function stageBox({ profile }: Graph, stage: ProfileStage, style: Markup): Markup {
  const { ms, share } = rankingTime(profile, stage);
  const { peakCalls = 0 } = stage;
  const concurrency = peakCalls > 1 ? `${formatCompact(peakCalls)} at once` : peakCalls === 1 && '1 at a time';
  const heat = HEAT_STEPS.filter((step) => share >= step).length;
  const recursive = profile.edges.some(({ from, to }) => from === stage.name && to === stage.name);
  const figures =
    ms > 0 || hasSelfTime(stage)
      ? markup`<strong>${formatShare(share)}</strong> ${profile.criticalPath ? concurrency : formatWait(ms)}`
      : formatStageItems(profile, stage);
  return markup`<div class="node heat${heat}${stage.name === profile.bottleneck && ' top'}" style="${style}" title="${stage.name}">
    <b>${splitName(stage.name).map((part) => markup`<span>${part}</span>`)}</b>
    <span>${figures}${recursive && ' · calls itself'}</span>${badge(profile, stage)}
    <i style="width:${share * 100}%"></i>
  </div>`;
}

/** Names often differ only at the end, so a long one takes two lines, and each is cut short by itself. */
function splitName(name: string): string[] {
  const dot = name.lastIndexOf('.');
  if (dot > 0) return [name.slice(0, dot), name.slice(dot)];
  const characters = Array.from(name);
  return [characters.slice(0, -NAME_END).join(''), characters.slice(-NAME_END).join('')];
}

/** Whether an arrow is the stretch of a stream that the verdict names. */
export function isSlowSegment({ profile: { verdict } }: Graph, { from, to, calls }: Arrow): boolean {
  return calls === undefined && verdict.after === from && verdict.before === to;
}

/** The classes of an arrow's line. */
export function arrowClass(graph: Graph, arrow: Arrow): string {
  if (arrow.calls !== undefined) return 'wire';
  return isSlowSegment(graph, arrow) ? 'wire stream slow' : 'wire stream';
}
