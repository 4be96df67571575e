import { formatWait } from '../../reporting/format-number.js';
import type { CriticalPath, Profile } from '../profile.js';
import {
  formatColumns,
  formatConcurrency,
  formatCount,
  formatShare,
  hasSelfTime,
  NO_FIGURE,
  shareOf,
} from '../report/format-figures.js';
import { callTree, crossReferences, depthNote, MAX_INDENT, stageTree, type TreeRow } from '../report/stage-tree.js';
import { type CriticalShares, criticalShares, formatParts, sharesOutsideStages } from '../report/time-shares.js';
import { AT_ONCE } from '../report/wording.js';
import { splitBar } from './critical-section.js';
import { type Markup, markup } from './markup.js';
import { badge, type Section } from './section.js';

const FIGURE_COLUMNS = ['Calls', 'Items', 'Items/s', 'p50', 'p99', 'Failed'];
const SELF_TIME_COLUMNS = [...FIGURE_COLUMNS, 'Self time'];
const STAGE_COLUMNS = [...FIGURE_COLUMNS, 'At once', 'Thread time'];
const SPLIT_COLUMNS = ['Computing', 'Waiting'];

/** Every stage's figures. On a phone each row becomes a card, whose labels come from `data-label`. */
export function tableSection(profile: Profile): Section {
  const { criticalPath } = profile;
  return {
    id: 'stages',
    title: 'Stages',
    ...(criticalPath ? criticalTable(profile, criticalPath) : selfTimeTable(profile)),
  };
}

function criticalTable(profile: Profile, path: CriticalPath): Pick<Section, 'guide' | 'body'> {
  const rows = callTree(profile);
  const referenceOf = crossReferences(rows);
  const stages = rows.map((row) => {
    const { stage, calls } = row;
    if (row.repeated) {
      const reference = markup`<td class="reference" colspan="${STAGE_COLUMNS.length + SPLIT_COLUMNS.length}">${referenceOf(row)}</td>`;
      return stageRow(profile, row, [cells(STAGE_COLUMNS, [formatCount(calls)]), reference]);
    }
    const shares = criticalShares(path, stage);
    const threadTime = shares && stage.threadMs !== undefined ? formatWait(stage.threadMs) : NO_FIGURE;
    const figures = [formatCount(calls), ...formatColumns(profile, stage), formatConcurrency(stage), threadTime];
    return stageRow(profile, row, [cells(STAGE_COLUMNS, figures), criticalCells(shares)]);
  });
  const rest = sharesOutsideStages(path).map(
    (part) => markup`<tr class="rest">
      <th scope="row">${part.name}</th><td class="blank" colspan="${STAGE_COLUMNS.length}"></td>${criticalCells(part)}
    </tr>`,
  );
  const guide =
    "Each stage is listed below each of its callers, with that caller's calls. Its other figures cover all of its calls. " +
    `${AT_ONCE} Thread time is how long its own code held the thread.`;
  return { guide, body: table([...STAGE_COLUMNS, ...SPLIT_COLUMNS, 'Critical share'], [...stages, ...rest]) };
}

function criticalCells(shares: CriticalShares | undefined): Markup {
  const split = shares ? formatParts(shares) : [NO_FIGURE, NO_FIGURE];
  const bar =
    shares && markup`<span class="meter split">${splitBar(shares)}</span><span>${formatShare(shares.share)}</span>`;
  return markup`${cells(SPLIT_COLUMNS, split)}${shareCell('Critical share', bar)}`;
}

function selfTimeTable(profile: Profile): Pick<Section, 'guide' | 'body'> {
  const rows = stageTree(profile).map((row) => {
    const { stage } = row;
    const timed = hasSelfTime(stage);
    const share = shareOf(stage.selfMs, profile.wallMs);
    const figures = [
      formatCount(stage.calls),
      ...formatColumns(profile, stage),
      timed ? formatWait(stage.selfMs) : NO_FIGURE,
    ];
    const bar = markup`<span class="meter"><i style="width:${share * 100}%"></i></span><span>${formatShare(share)}</span>`;
    return stageRow(profile, row, [cells(SELF_TIME_COLUMNS, figures), shareCell('Share', timed ? bar : undefined)]);
  });
  const guide = 'Each stage is listed below the one that calls it most.';
  return { guide, body: table([...SELF_TIME_COLUMNS, 'Share of wall time'], rows) };
}

function table(columns: readonly string[], rows: readonly Markup[]): Markup {
  return markup`<div class="card table"><table>
    <thead><tr>${['Stage', ...columns].map((name) => markup`<th scope="col">${name}</th>`)}</tr></thead>
    <tbody>${rows}</tbody>
  </table></div>`;
}

function stageRow(profile: Profile, row: TreeRow, [figures, last]: [Markup, Markup]): Markup {
  const { stage, depth, repeated } = row;
  return markup`<tr class="${repeated ? 'rest' : stage.name === profile.bottleneck && 'hot'}">
    <th scope="row" class="${depth > 0 && 'nested'}" style="--depth:${Math.min(depth, MAX_INDENT)}"><span>${depthNote(row)}${stage.name}</span>${!repeated && badge(profile, stage)}</th>
    ${figures}
    ${last}
  </tr>`;
}

function cells(columns: readonly string[], figures: readonly string[]): Markup {
  return markup`${figures.map((figure, column) => markup`<td data-label="${columns[column]}">${figure}</td>`)}`;
}

function shareCell(label: string, bar: Markup | undefined): Markup {
  return markup`<td data-label="${label}"><div class="share">${bar ?? NO_FIGURE}</div></td>`;
}
