import { A_REGISTRY } from '../options/option-rules.js';
import { hasMethods } from '../platform/value-tests.js';
import { registry as defaultRegistry, type TrackerRegistry } from '../registry/tracker-registry.js';
import { checkOptions, type Rules } from '../validation/check-options.js';
import { showLiveTable } from './live-table.js';
import { readStatus } from './read-status.js';

/** Options of `showStatus`. */
export interface ShowStatusOptions {
  /**
   * The registry whose stages are shown.
   * @default the default registry
   */
  registry?: TrackerRegistry | undefined;
  /**
   * Where the table goes. If this is not a terminal, it gets a plain table every 10 seconds.
   * @default process.stderr
   */
  stream?: NodeJS.WritableStream | undefined;
}

const RULES: Rules = {
  registry: A_REGISTRY,
  stream: {
    expected: 'a writable stream, such as process.stderr',
    accepts: (value) => hasMethods(value, 'write', 'once', 'listenerCount'),
  },
};

/**
 * Keeps a table of all stages at the bottom of the terminal, with a progress bar for each stage that has a `total`. The
 * program's own output scrolls above it. Disposing of it, or the end of the process, prints the table a last time.
 *
 * @example
 * using status = showStatus();
 * await runPipeline();
 */
export function showStatus(options?: ShowStatusOptions): Disposable {
  const { registry = defaultRegistry, stream = process.stderr } = checkOptions('showStatus', options, RULES);
  const table = showLiveTable({ stream, read: () => readStatus(registry) });
  // A loop that computes, or awaits only settled promises, lets no timer fire. Its reports still come.
  const stopListening = registry.onReport(table.refresh);
  return {
    [Symbol.dispose](): void {
      stopListening();
      table[Symbol.dispose]();
    },
  };
}
