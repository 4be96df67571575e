import { CommandError } from '../command-error.js';
import { SUBCOMMAND_HELP } from '../help.js';
import { parseArguments } from '../parse-arguments.js';
import { print } from '../print.js';
import { STANDARD_INPUT } from '../report/read-json.js';
import type { Ending } from '../run/ending.js';
import { alternateRuns } from './alternate-runs.js';
import { compareRuns } from './compare-runs.js';
import { comparisonMarkdown, comparisonText } from './render-comparison.js';
import { runLines } from './run-lines.js';
import { MAX_RUNS, storedRuns } from './stored-runs.js';

const OPTIONS = {
  run: { type: 'boolean' },
  runs: { type: 'string' },
  'no-streams': { type: 'boolean' },
  threshold: { type: 'string' },
  markdown: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

/** `sinkmeter compare`: gives 1 if a slowdown or a rise in failures is more than noise, and otherwise 0. */
export async function compareCommand(args: string[]): Promise<Ending> {
  const { values, positionals } = parseArguments(args, OPTIONS);
  if (values.help) return print(SUBCOMMAND_HELP.compare).then(() => 0);
  const [before, after] = positionals;
  if (!before || !after || positionals.length > 2) {
    const wanted = values.run ? 'two commands, each in quotes' : 'two profiles, or two folders of profiles';
    throw new CommandError(
      `give ${wanted}, one for before and one for after, but got ${String(positionals.filter(Boolean).length)}`,
    );
  }
  const needsRun = (['runs', 'no-streams'] as const).find((name) => name in values);
  if (!values.run && needsRun !== undefined) throw new CommandError(`--${needsRun} works only with --run`);
  if (before === STANDARD_INPUT && after === STANDARD_INPUT) {
    throw new CommandError('only one of the two profiles can come from standard input');
  }
  const threshold = parseThreshold(values.threshold ?? '5');
  const runs = values.runs === undefined ? undefined : parseRuns(values.runs);
  const comparison = values.run
    ? await alternateRuns(runLines({ before, after }, !values['no-streams']), runs, threshold)
    : compareRuns(await storedRuns(before), await storedRuns(after), threshold);
  if (typeof comparison === 'string') return comparison;
  await print(values.markdown ? comparisonMarkdown(comparison) : comparisonText(comparison));
  return comparison.isWorse ? 1 : 0;
}

function parseThreshold(text: string): number {
  if (/^\d+(\.\d+)? ?%?$/.test(text)) return Number.parseFloat(text) / 100;
  throw new CommandError(`--threshold must be a percentage of 0 or more, such as 5 or 2.5%, got ${text}`);
}

function parseRuns(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_RUNS) return Number(text);
  throw new CommandError(`--runs must be a whole number from 1 to ${String(MAX_RUNS)}, got ${text}`);
}
