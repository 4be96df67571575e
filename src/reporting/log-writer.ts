import type { LoggerOption } from '../core/meters/settings.js';
import { environmentSwitch } from '../platform/environment-switch.js';
import { contain } from '../platform/user-functions.js';
import { defaultLogger } from './default-logger.js';

type Level = 'info' | 'warn';

/** Writes a line to a logger, or to the default one. A throw or a rejection goes no further than `onFault`. */
export function writeLine(
  logger: LoggerOption | undefined,
  level: Level,
  line: string,
  onFault: (fault: unknown) => void,
): void {
  if (logger === false || environmentSwitch().mode === 'quiet') return;
  contain(() => {
    const target = logger ?? defaultLogger();
    if (level === 'warn') return target.warn(line);
    return 'info' in target ? target.info(line) : target.log(line);
  }, onFault);
}

/** Warns that a logger fails: through that logger, or else through the default one. */
export function writeLoggerFault(logger: LoggerOption, line: string): void {
  writeLine(logger, 'warn', line, () => {
    // If the default logger fails too, there is nowhere left to say it.
    writeLine(undefined, 'warn', line, () => undefined);
  });
}
