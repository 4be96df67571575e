import type { Profile } from '../profile.js';
import { formatCount, formatShare } from '../report/format-figures.js';
import {
  type CriticalShares,
  criticalShares,
  formatParts,
  OUTSIDE_ALL_STAGES,
  sharesOutsideStages,
} from '../report/time-shares.js';
import { criticalShareGuide } from '../report/wording.js';
import { type Markup, markup } from './markup.js';
import { badge, type Section } from './section.js';

/** The most stages that get a bar of their own. */
const MAX_BARS = 10;

/** How the critical path divides among the stages and the rest, largest first. The bars add up to the whole path. */
export function criticalSection(profile: Profile): Section | undefined {
  const { criticalPath: path } = profile;
  if (path === undefined) return undefined;
  const ranked = profile.stages
    .flatMap((stage) => {
      const shares = criticalShares(path, stage);
      return shares ? [{ stage, ...shares }] : [];
    })
    .sort((a, b) => b.share - a.share);
  const hasOwnBar = ({ stage }: (typeof ranked)[number], rank: number): boolean =>
    rank < MAX_BARS || ranked.length === MAX_BARS + 1 || stage.name === profile.bottleneck;
  const rest = ranked.filter((part, rank) => !hasOwnBar(part, rank));
  const sum = (key: keyof CriticalShares): number => rest.reduce((total, part) => total + part[key], 0);
  const restName = `(${formatCount(rest.length)} more stages)`;
  const unnamed = [
    ...(rest.length > 0
      ? [{ name: restName, computing: sum('computing'), waiting: sum('waiting'), share: sum('share') }]
      : []),
    ...sharesOutsideStages(path),
  ];
  const blamesOutside = profile.verdict.kind === 'segment' || profile.verdict.kind === 'outside';
  const body = markup`<div class="card">
    ${ranked.filter(hasOwnBar).map((part) => {
      const label = markup`<b>${part.stage.name}</b>${badge(profile, part.stage)}`;
      return barRow(label, part, part.stage.name === profile.bottleneck && 'hot');
    })}
    ${unnamed.map((part) => barRow(markup`${part.name}`, part, blamesOutside && part.name === OUTSIDE_ALL_STAGES ? 'hot' : 'rest'))}
  </div>`;
  return { id: 'critical', title: 'Critical path', guide: criticalShareGuide(path), body };
}

/** The two parts of a share, to go inside a bar. They differ in pattern, so that nothing rests on colour. */
export function splitBar({ computing, waiting }: CriticalShares): Markup {
  return markup`<i class="computing" style="width:${computing * 100}%"></i><i class="waiting" style="width:${waiting * 100}%"></i>`;
}

/** A labelled bar, with its share and the two parts in figures. */
export function barRow(label: Markup, shares: CriticalShares, kind: string | false): Markup {
  const figures = formatParts(shares);
  const parts = ['computing', 'waiting'].map(
    (key, at) => markup`<span><i class="${key}"></i>${figures[at]} ${key}</span>`,
  );
  return markup`<div class="critical ${kind}">
    <div>${label}</div><strong>${formatShare(shares.share)}</strong>
    <div class="split">${splitBar(shares)}</div><div class="parts">${parts}</div>
  </div>`;
}
