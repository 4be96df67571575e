import type { Logger } from '../core/meters/settings.js';
import { hostProcess } from '../platform/host-process.js';
import { loadTslog } from './load-tslog.cjs';
import { showsColour } from './shows-colour.js';

let logger: Logger | undefined;

/** tslog on standard error, in colour only on a terminal that shows it. */
export function defaultLogger(): Logger {
  logger ??= new (loadTslog().Logger)({
    type: 'pretty',
    hideLogPositionForProduction: true,
    prettyLogTemplate: '{{dateIsoStr}} {{logLevelName}} ',
    stylePrettyLogs: showsColour(hostProcess.stderr),
    overwrite: {
      transportFormatted: (prefix: string, parts: unknown[]): void => {
        write(prefix + parts.join(' '));
      },
    },
  });
  return logger;
}

function write(line: string): void {
  const { stderr } = hostProcess;
  if (stderr === undefined) {
    console.info(line);
    return;
  }
  stderr.write(`${line}\n`, (error) => {
    // A closed pipe emits the error next, and with no listener that would end the process.
    if (error && stderr.listenerCount('error') === 0) stderr.once('error', () => undefined);
  });
}
