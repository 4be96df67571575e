import { formatWait } from '../../reporting/format-number.js';
import type { Profile, Verdict } from '../profile.js';
import { formatCount, formatShare, shareOf } from '../report/format-figures.js';
import { hotspotAdvice, hotspotsLead, leadingLine } from '../report/hotspot-wording.js';
import { placeOf } from '../report/segment-place.js';
import { countsWaitingCalls, notesOf } from '../report/wording.js';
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
export function headlineOf(profile: Profile): string {
  const { bottleneck, verdict, stages } = profile;
  const { kind, after, before } = verdict;
  const line = leadingLine(profile);
  if (line !== undefined) return line;
  if (stages.length === 0 && hotspotsLead(profile)) return 'No line stands out';
  if ('headroom' in verdict && kind === 'even') return 'The program keeps up';
  return bottleneck ?? (kind === 'segment' ? `Slow ${placeOf(after, before)}` : HEADLINES[kind]);
}

/** The card that opens a profile's report. `source` says whose profile it is, and `idSuffix` keeps its id unique. */
export function verdictCard(profile: Profile, source: string, idSuffix: string): Markup {
  const { kind, text } = profile.verdict;
  const named = leadingLine(profile) === undefined ? (kind === 'stage' || kind === 'segment') && kind : 'line';
  const texts = hotspotsLead(profile) ? [hotspotAdvice(profile), ...(profile.stages.length > 0 ? [text] : [])] : [text];
  const headline = headlineOf(profile);
  return markup`<header class="${named ? 'verdict named' : 'verdict'}">
    <div>
      <p class="eyebrow">${source}${named && ` · the ${named} to fix`}</p>
      <h1 class="${headline.length > LONG_HEADLINE && 'long'}">${headline}</h1>
      <p id="verdict${idSuffix}">${texts.join(' ')}</p>${noteParagraphs(profile)}
    </div>
    <dl>
      ${totalsOf(profile).map(([name, figure]) => markup`<div><dt>${name}</dt><dd>${figure}</dd></div>\n`)}</dl>
  </header>`;
}

/** What the profile's figures lack. */
export function noteParagraphs(profile: Profile): Markup[] {
  return notesOf(profile).map((note) => markup`<p class="note caveat">${note}</p>`);
}

function totalsOf(profile: Profile): [string, string][] {
  const { wallMs, measuredMs, threadMs, stages, sampling } = profile;
  const { gain } = profile.verdict;
  const totals: [string, string][] = [
    ['Wall time', formatWait(wallMs)],
    sampling !== undefined && stages.length === 0
      ? ['Samples', formatCount(sampling.samples)]
      : [countsWaitingCalls(profile) ? 'Calls in progress' : 'In stages', formatShare(shareOf(measuredMs, wallMs))],
    threadMs === undefined
      ? ['Stages', formatCount(stages.length)]
      : ['Thread busy', formatShare(shareOf(threadMs, wallMs))],
  ];
  if (gain === undefined) return totals;
  return [...totals, ['Gain if halved', formatShare(gain.ifHalved)], ['Gain if free', formatShare(gain.ifFree)]];
}
