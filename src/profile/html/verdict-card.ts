import { formatWait } from '../../reporting/format-number.js';
import type { Profile, Verdict } from '../profile.js';
import { formatCount, formatShare, shareOf } from '../report/format-figures.js';
import { placeOf } from '../report/segment-place.js';
import { notesOf } from '../report/wording.js';
import { type Markup, markup } from './markup.js';

/** A headline with more characters gets a smaller font. */
const LONG_HEADLINE = 40;

const HEADLINES: Record<Exclude<Verdict['kind'], 'segment'>, string> = {
  stage: 'One stage stands out',
  outside: 'Most of the time is not measured',
  even: 'No single bottleneck',
  empty: 'Nothing was measured',
};

/** The verdict in a few words. */
export function headlineOf({ bottleneck, verdict: { kind, after, before } }: Profile): string {
  return bottleneck ?? (kind === 'segment' ? `Slow ${placeOf(after, before)}` : HEADLINES[kind]);
}

/** The card that opens a profile's report. `source` says whose profile it is, and `idSuffix` keeps its id unique. */
export function verdictCard(profile: Profile, source: string, idSuffix: string): Markup {
  const { kind, text } = profile.verdict;
  const named = kind === 'stage' || kind === 'segment';
  const headline = headlineOf(profile);
  return markup`<header class="${named ? 'verdict named' : 'verdict'}">
    <div>
      <p class="eyebrow">${source}${named && ` · the ${kind} to fix`}</p>
      <h1 class="${headline.length > LONG_HEADLINE && 'long'}">${headline}</h1>
      <p id="verdict${idSuffix}">${text}</p>${noteParagraphs(profile)}
    </div>
    <dl>
      ${totalsOf(profile).map(([name, figure]) => markup`<div><dt>${name}</dt><dd>${figure}</dd></div>\n`)}</dl>
  </header>`;
}

/** What the profile's figures lack. */
export function noteParagraphs(profile: Profile): Markup[] {
  return notesOf(profile).map((note) => markup`<p class="note caveat">${note}</p>`);
}

function totalsOf({ wallMs, measuredMs, threadMs, stages, verdict: { gain } }: Profile): [string, string][] {
  const totals: [string, string][] = [
    ['Wall time', formatWait(wallMs)],
    ['In stages', formatShare(shareOf(measuredMs, wallMs))],
    threadMs === undefined
      ? ['Stages', formatCount(stages.length)]
      : ['Thread busy', formatShare(shareOf(threadMs, wallMs))],
  ];
  if (gain === undefined) return totals;
  return [...totals, ['Gain if halved', formatShare(gain.ifHalved)], ['Gain if free', formatShare(gain.ifFree)]];
}
