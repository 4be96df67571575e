import { TEXT_WIDTH, wrap } from '../../profile/text/columns.js';
import { textTable } from '../../profile/text/text-table.js';
import { formatFixed, formatSignificant } from '../../reporting/format-number.js';
import { plainText } from '../../reporting/plain-text.js';
import { type Cause, type Change, type Comparison, type FailureChange, mayBeWorse } from './compare-runs.js';

const UNITS = [
  ['s', 1e3],
  ['ms', 1],
  ['µs', 1e-3],
] as const;

/** Makes a user's name safe to show. */
type Quote = (name: string) => string;

interface Row {
  readonly name: string;
  readonly figures: string[];
}

/** A comparison as tables and their conclusion, in 80 columns. */
export function comparisonText(comparison: Comparison): string {
  const sentences = [...notes(comparison, plainText), conclusion(comparison, plainText)];
  return [
    [heading(comparison)],
    ...tables(comparison, plainText).map((rows) => textTable(rows)),
    ...sentences.map((sentence) => wrap(sentence, TEXT_WIDTH)),
  ]
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

/** A comparison in GitHub's Markdown, with the conclusion first. */
export function comparisonMarkdown(comparison: Comparison): string {
  const line = ({ name, figures }: Row): string => `| ${[name, ...figures].join(' | ')} |`;
  const markdownTable = ([head, ...body]: [Row, ...Row[]]): string => {
    const alignment = { name: ':--', figures: head.figures.map((column) => (column === 'result' ? ':--' : '--:')) };
    return [head, alignment, ...body].map(line).join('\n');
  };
  return [
    conclusion(comparison, codeSpan),
    // A table is split at each `|` before its code spans are read.
    ...tables(comparison, (name) => codeSpan(name).replaceAll('|', '\\|')).map(markdownTable),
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

/** Each table starts with its headings. */
function tables({ run, stages, failures, runsNeeded }: Comparison, quote: Quote): [Row, ...Row[]][] {
  const resultOf = ({ result }: Change | FailureChange): string =>
    runsNeeded !== undefined ? '-' : result === 'small' ? 'same' : result;
  const timeRows = [run, ...stages].map((change) => ({
    name: (change === run ? 'whole run' : quote(change.name)) + (change.itemsName === 'bytes' ? ' (each MB)' : ''),
    figures: [
      formatTime(change, change.beforeMs),
      formatTime(change, change.afterMs),
      change.afterMs === change.beforeMs ? '0%' : (change.afterMs > change.beforeMs ? '+' : '-') + sizeOf(change),
      resultOf(change),
    ],
  }));
  const failureRows = failures.map((change) => ({
    name: quote(change.name),
    figures: [formatPercent(change.before), formatPercent(change.after), resultOf(change)],
  }));
  const all: [Row, ...Row[]][] = [
    [{ name: 'time for each item', figures: ['before', 'after', 'change', 'result'] }, ...timeRows],
    [{ name: 'failed items', figures: ['before', 'after', 'result'] }, ...failureRows],
  ];
  return all.filter((rows) => rows.length > 1);
}

function notes(comparison: Comparison, quote: Quote): string[] {
  const { added, gone, untimed, incompleteRuns, incompleteNotes } = comparison;
  const list = (label: string, names: readonly string[]): string[] =>
    names.length === 0 ? [] : [`${label}: ${names.map(quote).join(', ')}.`];
  const missing = `Figures are missing from ${formatFixed(incompleteRuns)} of the runs. The first of them says:`;
  return [
    workloadNote(comparison, quote),
    ...list('New stages', added),
    ...list('Stages that are gone', gone),
    ...list('Stages with no time to compare', untimed),
    ...(incompleteRuns === 0 ? [] : [`${missing} ${quote(incompleteNotes.join(' '))}`]),
  ];
}

function workloadNote({ countedBy, threshold }: Comparison, quote: Quote): string {
  if (countedBy === undefined) return 'No stage has items in every run, so the first row is the time of a whole run.';
  const { name, before, after } = countedBy;
  const counts = `, which went from ${formatFixed(before)} to ${formatFixed(after)}`;
  const changed = Math.abs(after - before) > before * threshold;
  return `The time of the whole run is divided by the items of ${quote(name)}${changed ? counts : ''}.`;
}

function conclusion(comparison: Comparison, quote: Quote): string {
  const { run, stages, failures, cause, runsNeeded, threshold, isWorse } = comparison;
  if (runsNeeded !== undefined) {
    return `Too few runs to tell a change from noise: it takes at least ${formatFixed(runsNeeded)} on each side.`;
  }
  if (isWorse) {
    const failing = failures.filter(({ result }) => result === 'more').map((each) => failureRise(each, quote));
    return [
      ...(failing.length === 0 ? [] : [`More failures: ${failing.join('; ')}.`]),
      ...(cause === undefined ? [] : [slowdown(run, cause, quote)]),
    ].join(' ');
  }
  const largestFirst = (a: Change, b: Change): number => b.afterMs / b.beforeMs - a.afterMs / a.beforeMs;
  const [doubt] = [
    ...failures.filter(mayBeWorse).map(({ name }) => `${quote(name)} fails more often`),
    ...[run, ...stages]
      .filter(mayBeWorse)
      .sort(largestFirst)
      .map((each) => `${each === run ? 'the run' : quote(each.name)} is slower`),
  ];
  if (doubt !== undefined) {
    return `Too few runs to tell whether ${doubt}. The rows marked unsure vary too much from run to run.`;
  }
  const faster = run.result === 'faster' ? ` The run takes ${sizeOf(run)} less time for each item.` : '';
  return `No slowdown of more than ${formatPercent(threshold)} stands out from the noise.${faster}`;
}

function failureRise({ name, before, after }: FailureChange, quote: Quote): string {
  return `${formatPercent(after)} of the items of ${quote(name)} fail, against ${formatPercent(before)} before`;
}

function slowdown(run: Change, cause: Cause, quote: Quote): string {
  if (run.result !== 'slower' && cause.kind === 'slower') return `Slower: ${slowerStage(cause.stage, quote)}.`;
  return `Slower: the run takes ${sizeOf(run)} more time for each item. ${explanation(cause, quote)}.`;
}

function explanation(cause: Cause, quote: Quote): string {
  switch (cause.kind) {
    case 'slower':
      return `The cause is ${quote(cause.stage.name)}, ${slowerStage(cause.stage, () => 'which')}`;
    case 'more items':
      return `The cause is ${quote(cause.name)}, which handles ${formatSignificant(cause.factor, 3)} times as many items`;
    case 'new':
      return `The cause is the new stage ${quote(cause.name)}`;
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

function formatPercent(share: number): string {
  return `${formatSignificant(share * 100, 3)}%`;
}

/** Three digits, since two can hide a change of 5%. */
function formatTime({ itemsName }: Change, msPerItem: number): string {
  const ms = Number((itemsName === 'bytes' ? msPerItem * 1e6 : msPerItem).toPrecision(3));
  const [unit, unitMs] = UNITS.find(([, size]) => ms >= size) ?? ['ns', 1e-6];
  return `${formatSignificant(ms / unitMs, 3)} ${unit}`;
}
