import { TEXT_WIDTH, wrap } from '../../profile/text/columns.js';
import { textTable } from '../../profile/text/text-table.js';
import { formatFixed, formatSignificant } from '../../reporting/format-number.js';
import { plainText } from '../../reporting/plain-text.js';
import type { Cause, Change, Comparison } from './compare-runs.js';

const COLUMNS = ['before', 'after', 'change', 'result'];
const UNITS = [
  ['s', 1e3],
  ['ms', 1],
  ['µs', 1e-3],
] as const;

/** Makes a user's name safe to show. */
type Quote = (name: string) => string;

/** A comparison as a table and its conclusion, in 80 columns. */
export function comparisonText(comparison: Comparison): string {
  const table = textTable([{ name: 'time for each item', figures: COLUMNS }, ...rows(comparison, plainText)]);
  const sentences = [...notes(comparison, plainText), conclusion(comparison, plainText)];
  return [[heading(comparison)], table, ...sentences.map((sentence) => wrap(sentence, TEXT_WIDTH))]
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

/** A comparison in GitHub's Markdown, with the conclusion first. */
export function comparisonMarkdown(comparison: Comparison): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  // A table is split at each `|` before its code spans are read.
  const body = rows(comparison, (name) => codeSpan(name).replaceAll('|', '\\|'));
  const table = [
    line(['time for each item', ...COLUMNS]),
    line([':--', '--:', '--:', '--:', ':--']),
    ...body.map(({ name, figures }) => line([name, ...figures])),
  ];
  return [
    conclusion(comparison, codeSpan),
    table.join('\n'),
    `${heading(comparison)}.`,
    ...notes(comparison, codeSpan),
  ].join('\n\n');
}

/** In a code span, a name cannot become markup, a link or a mention of someone. */
function codeSpan(name: string): string {
  // Parsers disagree on whether a backslash in front of an escaped `|` undoes the escape.
  const text = plainText(name).replaceAll('\\|', '\\u005c|');
  const longestRun = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = '`'.repeat(longestRun + 1);
  return longestRun > 0 || text === '' ? `${fence} ${text} ${fence}` : fence + text + fence;
}

function heading({ runs }: Comparison): string {
  const count = (size: number): string => `${formatFixed(size)} run${size === 1 ? '' : 's'}`;
  return `${runs.before + runs.after > 2 ? 'Medians' : 'Figures'} of ${count(runs.before)} before and ${count(runs.after)} after`;
}

function rows({ run, stages, runsNeeded }: Comparison, quote: Quote): { name: string; figures: string[] }[] {
  const results = { slower: 'slower', faster: 'faster', small: 'same', unsure: 'unsure' };
  return [run, ...stages].map((change) => ({
    name: (change === run ? 'whole run' : quote(change.name)) + (change.itemsName === 'bytes' ? ' (each MB)' : ''),
    figures: [
      formatTime(change, change.beforeMs),
      formatTime(change, change.afterMs),
      change.afterMs === change.beforeMs ? '0%' : (change.afterMs > change.beforeMs ? '+' : '-') + sizeOf(change),
      runsNeeded === undefined ? results[change.result] : '-',
    ],
  }));
}

function notes({ countedBy, added, gone, untimed, incompleteRuns }: Comparison, quote: Quote): string[] {
  const list = (label: string, names: readonly string[]): string[] =>
    names.length === 0 ? [] : [`${label}: ${names.map(quote).join(', ')}.`];
  return [
    countedBy === undefined
      ? 'No stage has items in every run, so the time of the run is its whole length.'
      : `The run's items are those of ${quote(countedBy)}.`,
    ...list('New stages', added),
    ...list('Stages that are gone', gone),
    ...list('Stages with no time to compare', untimed),
    ...(incompleteRuns === 0
      ? []
      : [`Figures may be missing from ${formatFixed(incompleteRuns)} of the runs. Their reports say why.`]),
  ];
}

function conclusion({ run, stages, cause, runsNeeded, threshold }: Comparison, quote: Quote): string {
  if (runsNeeded !== undefined) {
    return `Too few runs to tell a change from noise: it takes at least ${formatFixed(runsNeeded)} on each side.`;
  }
  if (cause === undefined) {
    const least = `${formatSignificant(threshold * 100, 3)}%`;
    const faster = run.result === 'faster' ? ` The run takes ${sizeOf(run)} less time for each item.` : '';
    const unsure = [run, ...stages].some((each) => each.result === 'unsure' && each.afterMs > each.beforeMs);
    const advice = unsure
      ? ' The rows marked unsure vary too much between runs to tell. More runs may settle them.'
      : '';
    return `No slowdown of more than ${least} stands out from the noise.${faster}${advice}`;
  }
  if (run.result !== 'slower' && cause.kind === 'slower') return `Slower: ${slowerStage(cause.stage, quote)}.`;
  return `Slower: the run takes ${sizeOf(run)} more time for each item. ${explanation(cause, quote)}.`;
}

function explanation(cause: Cause, quote: Quote): string {
  switch (cause.kind) {
    case 'slower':
      return `${quote(cause.stage.name)} explains it: ${slowerStage(cause.stage, () => 'it')}`;
    case 'more items':
      return `${quote(cause.name)} explains it: it handles ${formatSignificant(cause.factor, 3)} times as many items`;
    case 'new':
      return `The new stage ${quote(cause.name)} explains it`;
    case 'likely':
      return `The stage whose part of the run grew most is ${quote(cause.name)}`;
    case 'outside':
      return 'Most of the added time is outside the measured stages';
  }
}

function slowerStage(stage: Change, quote: Quote): string {
  return `${quote(stage.name)} takes ${sizeOf(stage)} more time for each item`;
}

/** How large a change is, in either direction. One that starts from no time at all has no percentage. */
function sizeOf(change: Change): string {
  const { beforeMs, afterMs } = change;
  if (beforeMs === 0) return formatTime(change, afterMs);
  const percent = Math.abs(afterMs / beforeMs - 1) * 100;
  return `${formatFixed(percent, percent < 9.95 ? 1 : 0)}%`;
}

/** Three digits, since two can hide a change of 5%. */
function formatTime({ itemsName }: Change, msPerItem: number): string {
  const ms = Number((itemsName === 'bytes' ? msPerItem * 1e6 : msPerItem).toPrecision(3));
  const [unit, unitMs] = UNITS.find(([, size]) => ms >= size) ?? ['ns', 1e-6];
  return `${formatSignificant(ms / unitMs, 3)} ${unit}`;
}
