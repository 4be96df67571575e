import { formatWait } from '../../reporting/format-number.js';
import { checkProfile } from '../check-profile.js';
import type { Profile, ProfileStage, Verdict } from '../profile.js';
import { formatCount, formatShare, shareOf } from '../report/format-figures.js';
import { placeOf } from '../report/segment-place.js';
import { stageTree, type TreeRow } from '../report/stage-tree.js';
import { graphSection } from './graph-section.js';
import { latencySection } from './latency-section.js';
import { type Markup, markup } from './markup.js';
import { streamSection } from './stream-section.js';
import { STYLE } from './style.js';
import { tableSection } from './table-section.js';
import { throughputSection } from './throughput-section.js';

/** The most stages that get charts. The table has them all. */
const MAX_CHARTED = 24;

const LONG_HEADLINE = 40;

const HEADLINES: Record<Exclude<Verdict['kind'], 'segment'>, string> = {
  stage: 'One stage stands out',
  outside: 'Most of the time is not measured',
  even: 'No single bottleneck',
  empty: 'Nothing was measured',
};

/**
 * Gives a profile as one HTML page, which has no script and needs no network.
 * @throws if the profile is malformed or of a later version.
 */
export function renderHtml(profile: Profile): string {
  checkProfile('renderHtml', profile);
  const { bottleneck, verdict, stages } = profile;
  const { kind, after, before } = verdict;
  const named = kind === 'stage' || kind === 'segment';
  const headline = bottleneck ?? (kind === 'segment' ? `Slow ${placeOf(after, before)}` : HEADLINES[kind]);
  return markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <title>${headline} · sinkmeter profile</title>
      <style>${{ source: STYLE }}</style>
    </head>
    <body>
    <main>
      <header class="${named ? 'verdict named' : 'verdict'}">
        <div>
          <p class="eyebrow">sinkmeter profile${named && ` · the ${kind} to fix`}</p>
          <h1 class="${headline.length > LONG_HEADLINE && 'long'}">${headline}</h1>
          <p id="verdict">${verdict.text}</p>
        </div>
        ${totals(profile)}
      </header>
      ${stages.length > 0 ? sections(profile) : markup`<p class="note">Put @Throughput or @Latency on a method, or a monitor in a stream, and run it while the profile records.</p>`}
    </main>
    </body>
    </html>
  `.source;
}

function totals({ wallMs, measuredMs, stages }: Profile): Markup {
  return markup`<dl>
    <div><dt>Wall time</dt><dd>${formatWait(wallMs)}</dd></div>
    <div><dt>In stages</dt><dd>${formatShare(shareOf(measuredMs, wallMs))}</dd></div>
    <div><dt>Stages</dt><dd>${formatCount(stages.length)}</dd></div>
  </dl>`;
}

function sections(profile: Profile): Markup[] {
  const rows = stageTree(profile);
  const stages = rows.map(({ stage }) => stage);
  const charted = chartedStages(profile, rows);
  return [
    graphSection(profile, charted),
    streamSection(profile, stages),
    throughputSection(profile, charted),
    latencySection(profile, charted),
    tableSection(profile, rows),
  ];
}

/** The stages with the most self time, and where there is room their callers, so that the graph hangs together. */
function chartedStages({ bottleneck }: Profile, rows: readonly TreeRow[]): ProfileStage[] {
  const weight = ({ stage }: TreeRow): number => (stage.name === bottleneck ? Number.MAX_VALUE : stage.selfMs);
  const chosen = new Set<TreeRow>();
  for (const row of [...rows].sort((a, b) => weight(b) - weight(a))) {
    const path: TreeRow[] = [];
    for (let at: TreeRow | undefined = row; at !== undefined && !chosen.has(at); at = at.parent) path.push(at);
    if (chosen.size > 0 && chosen.size + path.length > MAX_CHARTED) continue;
    for (const each of path.slice(0, MAX_CHARTED)) chosen.add(each);
  }
  return rows.filter((row) => chosen.has(row)).map(({ stage }) => stage);
}
