import { type Markup, markup } from '../../profile/html/markup.js';
import { page } from '../../profile/html/page.js';
import { STYLE } from '../../profile/html/style.js';
import { STATUS_COLUMNS, type StatusRow, type StatusTable } from '../status-table.js';

/** How often a browser reloads the page. */
export const RELOAD_SECONDS = 5;

const PROFILE_SECONDS = '10';

const STATUS_STYLE = `
header{display:flex;flex-wrap:wrap;gap:8px 24px;align-items:center;justify-content:space-between;margin-bottom:14px}
header a{padding:8px 14px;border-radius:8px;background:var(--cool);color:var(--card);font-weight:600;text-decoration:none}
.idle{color:var(--soft)}
.failing{color:var(--hot);font-weight:600}
.table+.note{margin-top:10px}
@media (max-width:860px){tbody tr{grid-template-columns:repeat(3,1fr)}}`;

/** The table as a page with no script. Its link to a profile keeps the request's `query`, which may hold a token. */
export function statusPage({ title, rows, notes }: StatusTable, query: URLSearchParams): string {
  const profileQuery = new URLSearchParams([...query, ['profile', PROFILE_SECONDS]]);
  const table = markup`<div class="card table"><table>
    <thead><tr>${['stage', ...STATUS_COLUMNS].map((name) => markup`<th scope="col">${name}</th>`)}</tr></thead>
    <tbody>${rows.map(tableRow)}</tbody>
  </table></div>`;
  const body = markup`<header>
      <div><p class="eyebrow">sinkmeter</p><h1>Status</h1><p class="note">${title}</p></div>
      <a href="?${profileQuery.toString()}">Profile for ${PROFILE_SECONDS} seconds</a>
    </header>
    ${rows.length > 0 && table}${notes.map((note) => markup`<p class="note">${note}</p>`)}`;
  return page('sinkmeter status', STYLE + STATUS_STYLE, body);
}

function tableRow({ label, figures, idle, failing }: StatusRow): Markup {
  const cells = STATUS_COLUMNS.map(
    (name, index) =>
      markup`<td data-label="${name}" class="${failing && name === 'failed' && 'failing'}">${figures[index]}</td>`,
  );
  return markup`<tr class="${idle && 'idle'}"><th scope="row">${label}</th>${cells}</tr>`;
}
