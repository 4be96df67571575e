import { formatFixed, formatSignificant } from './format-number.js';

const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];

const RATE_UNITS = [
  ['s', 1],
  ['min', 60],
  ['h', 3600],
] as const;

/** A size in the decimal unit that reads best: `44.1 MB`. */
export function formatBytes(bytes: number): string {
  const power = BYTE_UNITS.findIndex(
    (_unit, index) => bytes < 999.5 * 1000 ** index || index === BYTE_UNITS.length - 1,
  );
  return `${formatSignificant(bytes / 1000 ** power, 3)} ${BYTE_UNITS[power] ?? ''}`;
}

/** A count with its unit: `1,200 rows`, or with no `itemsName` a size. */
export function formatAmount(count: number, itemsName: string | undefined): string {
  return itemsName === undefined
    ? formatBytes(count)
    : `${formatFixed(count)} ${count === 1 ? singular(itemsName) : itemsName}`;
}

/** The singular of an English plural, where its ending leaves no doubt. Any other word stays as the user wrote it. */
function singular(plural: string): string {
  return plural
    .replace(/(?<=[^aeiou][rlpd]|[^aeiou]er|[aeiou][rlpdt])(?<!\bser)ies$/, 'y')
    .replace(/(?<=tch|ss|sh|x)es$|(?<=[a-z][b-df-hj-np-rt]|[aeo]y|ow|[bcdfgklmnprtu]e)s$/, '');
}

/** A rate for each second, minute or hour: the first of those in which it is 1 or more. With no `itemsName`, of bytes. */
export function formatAutoRate(perSecond: number, itemsName: string | undefined): string {
  const [unit, seconds] = RATE_UNITS.find(([, each]) => perSecond === 0 || perSecond * each >= 0.9995) ?? RATE_UNITS[2];
  const rate = perSecond * seconds;
  return `${itemsName === undefined ? formatBytes(rate) : `${formatSignificant(rate, 3)} ${itemsName}`}/${unit}`;
}

/** An elapsed time in the unit that reads best, from µs to hours. */
export function formatElapsed(ms: number): string {
  if (ms > 0 && ms < 0.9995) return `${formatSignificant(ms * 1e3, 3)} µs`;
  if (ms < 999.5) return `${formatSignificant(ms, 3)} ms`;
  if (ms < 59_950) return `${formatSignificant(ms / 1e3, 3)} s`;
  if (ms < 3_597_000) return `${formatSignificant(Math.max(1, ms / 6e4), 3)} min`;
  return `${formatSignificant(Math.max(1, ms / 3.6e6), 3)} h`;
}
