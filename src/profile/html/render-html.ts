import { checkProfile } from '../check-profile.js';
import type { Profile, ProfileStage } from '../profile.js';
import { hotspotsLead } from '../report/hotspot-wording.js';
import { stageTree, type TreeRow } from '../report/stage-tree.js';
import { rankingTime } from '../report/time-shares.js';
import { headingOf, IDLE_MAIN_THREAD, notesOf, onlyOthersMeasured, WHAT_TO_ADD } from '../report/wording.js';
import { criticalSection } from './critical-section.js';
import { graphSection } from './graph-section.js';
import { hotspotSection } from './hotspot-section.js';
import { latencySection } from './latency-section.js';
import { type Markup, markup } from './markup.js';
import { page } from './page.js';
import type { Section } from './section.js';
import { streamSection } from './stream-section.js';
import { CRITICAL_PATH_STYLE, HOTSPOT_STYLE, STYLE } from './style.js';
import { tableSection } from './table-section.js';
import { throughputSection } from './throughput-section.js';
import { headlineOf, noteParagraphs, verdictCard } from './verdict-card.js';

/** The most stages that get charts. The table has them all. */
const MAX_CHARTED = 24;

/**
 * Gives a profile as one HTML page, which has no script and needs no network.
 * @throws if the profile is malformed or of a later version.
 */
export function renderHtml(profile: Profile): string {
  checkProfile('renderHtml', profile);
  const { others = [] } = profile;
  const idle = onlyOthersMeasured(profile);
  const main = idle
    ? markup`<p class="note">${IDLE_MAIN_THREAD}</p>${noteParagraphs(profile)}`
    : reportOf(profile, others.length > 0 ? 'Main thread' : 'sinkmeter profile', '');
  const articles = others.map((other, index) => {
    const suffix = `-${String(index + 1)}`;
    return markup`<article id="other${suffix}">${reportOf(other.profile, headingOf(other), suffix)}</article>`;
  });
  const links = others.map(
    (other, index) =>
      markup`<li><a href="#other-${index + 1}">${headingOf(other)}</a> · ${headlineOf(other.profile)}</li>`,
  );
  const contents =
    others.length > 0 &&
    markup`<nav class="card"><p class="eyebrow">Other threads and processes</p><ul>${links}</ul></nav>`;
  // The page of a profile that an earlier release stored stays the same, byte for byte.
  const hasNewerParts = profile.threadMs !== undefined || others.length > 0 || notesOf(profile).length > 0;
  const title = `${headlineOf(idle ? (others[0]?.profile ?? profile) : profile)} · sinkmeter profile`;
  const hasHotspots = [profile, ...others.map((other) => other.profile)].some(({ hotspots }) => hotspots !== undefined);
  const style = STYLE + (hasNewerParts || hasHotspots ? CRITICAL_PATH_STYLE : '') + (hasHotspots ? HOTSPOT_STYLE : '');
  return page(title, style, markup`${contents}${main}${articles}`);
}

/** One thread's verdict and sections. `idSuffix` keeps their ids apart from those of other threads. */
function reportOf(profile: Profile, source: string, idSuffix: string): Markup {
  const sectionMarkup = ({ id, title, guide, body }: Section): Markup =>
    markup`<section id="${id}${idSuffix}"><h2>${title}</h2><p class="note">${guide}</p>${body}</section>`;
  const isEmpty = profile.stages.length === 0 && !hotspotsLead(profile);
  return markup`${verdictCard(profile, source, idSuffix)}
    ${isEmpty ? markup`<p class="note">${WHAT_TO_ADD}</p>` : sectionsOf(profile).map(sectionMarkup)}`;
}

function sectionsOf(profile: Profile): Section[] {
  const rows = stageTree(profile);
  const stages = rows.map(({ stage }) => stage);
  const charted = chartedStages(profile, rows);
  const [critical, hotspots] = [criticalSection(profile), hotspotSection(profile)];
  if (stages.length === 0) return hotspots ? [hotspots] : [];
  return [
    ...(hotspotsLead(profile) ? [hotspots, critical] : [critical, hotspots]),
    graphSection(profile, charted),
    streamSection(profile, stages),
    throughputSection(profile, charted),
    latencySection(profile, charted),
    tableSection(profile),
  ].filter((section) => section !== undefined);
}

/** The stages with the most time, and where there is room their callers, so that the graph hangs together. */
function chartedStages(profile: Profile, rows: readonly TreeRow[]): ProfileStage[] {
  const weight = ({ stage }: TreeRow): number =>
    stage.name === profile.bottleneck ? Number.MAX_VALUE : rankingTime(profile, stage).ms;
  const chosen = new Set<TreeRow>();
  for (const row of [...rows].sort((a, b) => weight(b) - weight(a))) {
    const path: TreeRow[] = [];
    for (let at: TreeRow | undefined = row; at !== undefined && !chosen.has(at); at = at.parent) path.push(at);
    if (chosen.size > 0 && chosen.size + path.length > MAX_CHARTED) continue;
    for (const each of path.slice(0, MAX_CHARTED)) chosen.add(each);
  }
  return rows.filter((row) => chosen.has(row)).map(({ stage }) => stage);
}
