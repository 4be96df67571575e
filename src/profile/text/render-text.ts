import { formatWait } from '../../reporting/format-number.js';
import { plainText } from '../../reporting/plain-text.js';
import { checkProfile } from '../check-profile.js';
import type { Profile, ProfileStage } from '../profile.js';
import { formatColumns, formatShare, hasSelfTime, NO_FIGURE, shareOf, streamShares } from '../report/format-figures.js';
import { depthNote, MAX_INDENT, stageTree, type TreeRow } from '../report/stage-tree.js';
import { wrap } from './columns.js';
import { type TextRow, textTable } from './text-table.js';

const WIDTH = 80;
const BAR_WIDTH = 8;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/**
 * Gives a profile as a table of its stages and then the verdict, in 80 columns and with no colour codes.
 * @throws if the profile is malformed or of a later version.
 */
export function renderText(profile: Profile): string {
  checkProfile('renderText', profile);
  const { wallMs, measuredMs, verdict } = profile;
  const rows = stageTree(profile);
  const monitors = rows.map(({ stage }) => stage).filter(({ stream }) => stream !== undefined);
  const inStages = formatShare(shareOf(measuredMs, wallMs));
  return [
    [`Profile of ${formatWait(wallMs)}, ${inStages} of it in measured stages`],
    rows.length > 0 ? stageTable(rows, wallMs) : [],
    monitors.length > 0 ? monitorTable(monitors) : [],
    wrap(plainText(verdict.text), WIDTH),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function stageTable(rows: readonly TreeRow[], wallMs: number): string[] {
  const header = {
    name: 'stage',
    figures: ['items', 'rate/s', 'p50', 'p99', 'failed', 'self time'.padEnd(BAR_WIDTH + 5)],
  };
  const body = rows.map((row): TextRow => {
    const { stage } = row;
    const share = shareOf(stage.selfMs, wallMs);
    return {
      ...branches(row),
      name: depthNote(row) + plainText(stage.name),
      figures: [
        ...formatColumns(stage),
        hasSelfTime(stage)
          ? `${formatShare(share).padStart(4)} ${bar(share)}`
          : NO_FIGURE.padStart(4).padEnd(BAR_WIDTH + 5),
      ],
    };
  });
  return textTable([header, ...body], WIDTH);
}

function monitorTable(monitors: readonly ProfileStage[]): string[] {
  const header = { name: 'stream monitor', figures: ['starved', 'busy', 'held back'] };
  const body = monitors.map(({ name, stream }) => ({
    name: plainText(name),
    figures: streamShares(stream!).map(formatShare),
  }));
  return textTable([header, ...body], WIDTH);
}

function branches(row: TreeRow): { branch: string; under: string } {
  if (row.parent === undefined) return { branch: '', under: '' };
  let above = '';
  for (let at = row.parent; at.parent !== undefined; at = at.parent) {
    if (at.depth < MAX_INDENT) above = (at.last ? '  ' : '│ ') + above;
  }
  return { branch: above + (row.last ? '└ ' : '├ '), under: above + (row.last ? '  ' : '│ ') };
}

function bar(share: number): string {
  const eighths = Math.round(share * BAR_WIDTH * 8);
  return ('█'.repeat(Math.floor(eighths / 8)) + EIGHTHS[eighths % 8]!).padEnd(BAR_WIDTH);
}
