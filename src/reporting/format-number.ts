// Written without `Intl`, whose first use costs milliseconds, and would cost them inside a measured call.

/** A number with commas between thousands and a fixed number of decimals, the same in every locale. */
export function formatFixed(value: number, decimals = 0): string {
  const [whole = '', fraction] = value.toFixed(decimals).split('.');
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ',');
  return fraction === undefined ? grouped : `${grouped}.${fraction}`;
}

/** A number with up to so many significant digits, but never fewer than its whole part has. */
export function formatSignificant(value: number, digits: number): string {
  if (value === 0) return '0';
  const decimals = Math.min(digits - 1 - Math.floor(Math.log10(value)), 100);
  return decimals > 0 ? formatFixed(value, decimals).replace(/\.?0+$/, '') : formatFixed(value);
}

/** A rate with three decimals, or more where those would read as zero. */
export function formatRate(rate: number): string {
  return rate > 0 && rate < 0.001 ? formatSignificant(rate, 3) : formatFixed(rate, 3);
}

/** A duration in the unit that reads best: ns, µs, ms or s. */
export function formatDuration(ms: number): string {
  if (ms === 0) return '0 ms';
  if (ms < 0.0009995) return `${formatSignificant(ms * 1e6, 2)} ns`;
  if (ms < 0.9995) return `${formatSignificant(ms * 1e3, 2)} µs`;
  if (ms < 999.5) return `${formatSignificant(ms, 2)} ms`;
  return `${formatSignificant(ms / 1e3, 2)} s`;
}

/** A wait, which may be long: as `formatDuration` up to two minutes, then in minutes or hours. */
export function formatWait(ms: number): string {
  if (ms < 120_000) return formatDuration(ms);
  return ms < 7_200_000 ? `${formatSignificant(ms / 60_000, 2)} min` : `${formatSignificant(ms / 3_600_000, 2)} h`;
}
