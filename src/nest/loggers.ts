import { Logger as NestLogger } from '@nestjs/common';
import type { Logger } from '../core/meters/settings.js';
import { optionsOf, outputsOf } from '../registry/tracker-registry.js';

/** Nest's `Logger`, with the context that marks this package's lines. */
export const nestLogger = new NestLogger('Sinkmeter');

/**
 * The logger of the stages that `instrument: 'all'` makes. It passes warnings on to the default registry's logger, and
 * report lines only if `defaults` says when to report.
 */
export const warningsLogger: Logger = {
  info(line) {
    const { logger = nestLogger, defaults } = optionsOf();
    if (logger === false || (defaults?.reportIntervalMs ?? defaults?.reportBatchSize) === undefined) return undefined;
    return 'info' in logger ? logger.info(line) : logger.log(line);
  },
  warn(line) {
    const { logger = nestLogger } = optionsOf();
    return logger === false ? undefined : logger.warn(line);
  },
};

/** Gives a warning of the module's own, in the way that the default registry gives its warnings. */
export function warn(text: string): void {
  outputsOf().notify({ type: 'problem', text });
}
