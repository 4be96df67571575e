// tslog's own types are those of an ES module, which this file may not import.
interface Tslog {
  Logger: new (settings: object) => Record<'info' | 'warn', (line: string) => unknown>;
}

/** Loads tslog when the first line is written. CommonJS in both builds, since `import()` cannot run at exit. */
export function loadTslog(): Tslog {
  return require('tslog') as Tslog;
}
