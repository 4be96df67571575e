import { formatWait } from '../../reporting/format-number.js';
import { plainText } from '../../reporting/plain-text.js';
import { checkProfile } from '../check-profile.js';
import type { Profile } from '../profile.js';
import { formatShare, shareOf } from '../report/format-figures.js';
import { hotspotAdvice, hotspotRows, hotspotsLead } from '../report/hotspot-wording.js';
import { stageTree } from '../report/stage-tree.js';
import {
  AT_ONCE,
  countsWaitingCalls,
  criticalShareGuide,
  headingOf,
  IDLE_MAIN_THREAD,
  notesOf,
  onlyOthersMeasured,
  WHAT_TO_ADD,
} from '../report/wording.js';
import { TEXT_WIDTH, wrap } from './columns.js';
import { hotspotTable } from './hotspot-table.js';
import { criticalTable, figuresTable, monitorTable, selfTimeTable } from './profile-tables.js';

/** Lines that stay together, with a blank line before the next. */
type Paragraph = readonly string[];

/**
 * Gives a profile as tables of its stages, the verdict and its hotspots, in 80 columns and with no colour codes.
 * @throws if the profile is malformed or of a later version.
 */
export function renderText(profile: Profile): string {
  checkProfile('renderText', profile);
  const main = onlyOthersMeasured(profile) ? [IDLE_MAIN_THREAD, ...notesOf(profile)].map(prose) : reportOf(profile);
  const others = (profile.others ?? []).flatMap((other) => [
    [...prose(headingOf(other)), '─'.repeat(TEXT_WIDTH)],
    ...reportOf(other.profile),
  ]);
  return [...main, ...others]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function reportOf(profile: Profile): Paragraph[] {
  const { stages, verdict, threadMs, hotspots } = profile;
  const notes = notesOf(profile).map(prose);
  const lines = hotspots === undefined ? [] : [hotspotTable(hotspotRows(profile)), prose(hotspotAdvice(profile))];
  if (stages.length > 0) {
    const ofStages = [...tablesOf(profile), prose(verdict.text)];
    return [
      summaryOf(profile),
      ...(hotspotsLead(profile) ? [...lines, ...ofStages] : [...ofStages, ...lines]),
      ...notes,
    ];
  }
  if (hotspotsLead(profile)) return [summaryOf(profile), ...lines, ...notes];
  // Only a profile that this release recorded has `threadMs`. A stored one must read as it did.
  return [
    summaryOf(profile),
    prose(verdict.text),
    ...lines,
    ...notes,
    threadMs === undefined ? [] : prose(WHAT_TO_ADD),
  ];
}

function summaryOf(profile: Profile): Paragraph {
  const { wallMs, measuredMs, threadMs, gcMs = 0, stages } = profile;
  const share = (ms: number): string => formatShare(shareOf(ms, wallMs));
  let measured = `${share(measuredMs)} of it in measured stages`;
  if (countsWaitingCalls(profile)) measured = `with a measured call in progress for ${share(measuredMs)} of it`;
  if (stages.length === 0 && hotspotsLead(profile)) measured = 'with no measured stage';
  const period = `Profile of ${formatWait(wallMs)}, ${measured}`;
  if (threadMs === undefined) return [period];
  return [period, `The thread was busy for ${share(threadMs)} of it, and collecting garbage for ${share(gcMs)}`];
}

function tablesOf(profile: Profile): Paragraph[] {
  const { criticalPath } = profile;
  const rows = stageTree(profile);
  if (criticalPath === undefined) return [selfTimeTable(profile, rows), monitorTable(rows)];
  return [
    figuresTable(profile, rows),
    monitorTable(rows),
    prose(`${criticalShareGuide(criticalPath)} ${AT_ONCE}`),
    criticalTable(profile, criticalPath),
  ];
}

function prose(text: string): Paragraph {
  return wrap(plainText(text), TEXT_WIDTH);
}
