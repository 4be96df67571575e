import { formatWait } from '../../reporting/format-number.js';
import type { Profile } from '../profile.js';
import { formatColumns, formatCount, formatShare, hasSelfTime, NO_FIGURE, shareOf } from '../report/format-figures.js';
import { depthNote, MAX_INDENT, type TreeRow } from '../report/stage-tree.js';
import { type Markup, markup } from './markup.js';
import { badge, section } from './section.js';

const COLUMNS = ['Calls', 'Items', 'Items/s', 'p50', 'p99', 'Failed', 'Self time'];

/** Every stage's figures. On a phone each row becomes a card, whose labels come from `data-label`. */
export function tableSection(profile: Profile, rows: readonly TreeRow[]): Markup {
  const table = markup`<div class="card table"><table>
    <thead><tr><th scope="col">Stage</th>${COLUMNS.map((name) => markup`<th scope="col">${name}</th>`)}<th scope="col">Share of wall time</th></tr></thead>
    <tbody>${rows.map((row) => tableRow(profile, row))}</tbody>
  </table></div>`;
  return section('stages', 'Stages', 'Each stage is listed below the one that calls it most.', table);
}

function tableRow(profile: Profile, row: TreeRow): Markup {
  const { stage } = row;
  const share = shareOf(stage.selfMs, profile.wallMs);
  const figures = [
    formatCount(stage.calls),
    ...formatColumns(stage),
    hasSelfTime(stage) ? formatWait(stage.selfMs) : NO_FIGURE,
  ];
  const bar = markup`<span class="meter"><i style="width:${share * 100}%"></i></span><span>${formatShare(share)}</span>`;
  return markup`<tr class="${stage.name === profile.bottleneck && 'hot'}">
    <th scope="row" class="${row.depth > 0 && 'nested'}" style="--depth:${Math.min(row.depth, MAX_INDENT)}"><span>${depthNote(row)}${stage.name}</span>${badge(profile, stage)}</th>
    ${figures.map((figure, column) => markup`<td data-label="${COLUMNS[column]}">${figure}</td>`)}
    <td data-label="Share"><div class="share">${hasSelfTime(stage) ? bar : NO_FIGURE}</div></td>
  </tr>`;
}
