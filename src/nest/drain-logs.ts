import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from '@nestjs/common';
import { prototypeChain } from '../platform/prototype-chain.js';
import { hasMethods, isObject } from '../platform/value-tests.js';

/** The longest that a logger, or the reader of a pipe, can delay the end of a shutdown. */
const MAX_WAIT_MS = 2000;

/** A pino transport can answer `flush` before its own thread has written. At exit, pino waits as long as this. */
const TRANSPORT_WAIT_MS = 100;

const POLL_MS = 5;

/** How many adapters may stand between Nest's `Logger` and the logger that writes. */
const MAX_ADAPTERS = 4;

interface Flushable {
  flush(done: () => void): unknown;
}

/**
 * Waits until standard output, standard error and these loggers have written the lines that they were given. A process
 * that a signal ends has no `exit` event, which is when a buffering logger would write them otherwise.
 */
export async function drainLogs(loggers: readonly unknown[]): Promise<void> {
  const flushable = [...new Set(loggers.flatMap(flushableBehind))];
  let flushing = flushable.length;
  for (const logger of flushable) void flush(logger).then(() => flushing--);
  const isLoggerBusy = (): boolean => flushing > 0 || flushable.some(isPinoWriting) || isWritingFiles();
  const timeUp = AbortSignal.timeout(MAX_WAIT_MS);
  while ((isStdioBusy() || (loggers.length > 0 && isLoggerBusy())) && !timeUp.aborted) await sleep(POLL_MS);
  if (flushable.length > 0) await sleep(TRANSPORT_WAIT_MS);
}

/** Looks through Nest's `Logger`, and through adapters such as nestjs-pino's, which keep theirs in a `logger` member. */
function flushableBehind(given: unknown): Flushable[] {
  let logger: unknown = given instanceof Logger ? Reflect.get(Logger, 'staticInstanceRef') : given;
  try {
    for (let depth = 0; depth <= MAX_ADAPTERS && isObject(logger); depth++) {
      if (hasMethods(logger, 'flush')) return [logger as Flushable];
      logger = Reflect.get(logger, 'logger');
    }
  } catch {
    // A getter that throws has no logger to give.
  }
  return [];
}

/** A `flush` with a parameter takes a callback. A failure is ignored, because the log is where it would be told. */
function flush(logger: Flushable): Promise<unknown> {
  return new Promise<unknown>((resolve) => {
    const result = logger.flush(() => {
      resolve(undefined);
    });
    if (logger.flush.length === 0) resolve(result);
  }).catch(() => undefined);
}

/** What does not fit into a pipe waits in the process, and is lost if that ends first. */
function isStdioBusy(): boolean {
  return process.stdout.writableLength + process.stderr.writableLength > 0;
}

/** pino's default destination tries a full pipe again on a timer, and its `flush` does not wait for that. */
function isPinoWriting(logger: object): boolean {
  const symbols = prototypeChain(logger).flatMap((link) => Object.getOwnPropertySymbols(link));
  const key = symbols.find(({ description }) => description === 'pino.stream');
  const destination: unknown = key && Reflect.get(logger, key);
  return isObject(destination) && Reflect.get(destination, '_writing') === true;
}

/** A logger that writes to a file does so through the thread pool, and may have no `flush`. */
function isWritingFiles(): boolean {
  return process.getActiveResourcesInfo().includes('FSReqCallback');
}
