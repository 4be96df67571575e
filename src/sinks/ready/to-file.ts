import { createWriteStream, type WriteStream } from 'node:fs';
import { types } from 'node:util';
import { checkOptions, checkValue, type Rule } from '../../validation/check-options.js';
import { A_BOOLEAN, A_NAME } from '../../validation/value-rules.js';
import { ManagedSink } from '../managed-sink.js';
import type { ResultSink } from '../result-sink.js';
import { nodeWriter } from './node-writer.js';

/** Options of `toFile`. */
export interface FileOptions {
  /**
   * Adds to what the file holds, in place of replacing it.
   * @default false
   */
  append?: boolean | undefined;
}

type Chunk = string | Uint8Array;

const A_PATH: Rule = {
  expected: 'a string that is not blank, or a file URL',
  accepts: (value) => A_NAME.accepts(value) || (value as Partial<URL> | null | undefined)?.protocol === 'file:',
};

const A_CHUNK: Rule = {
  expected: 'a string, Buffer or Uint8Array',
  accepts: (value) => typeof value === 'string' || types.isUint8Array(value),
};

/**
 * Writes strings (as UTF-8) and bytes to a file, and gives the number of bytes written. The file is opened at the first
 * element, so a source that fails before that leaves it as it was. After a later failure it holds what was sent.
 */
export function toFile(path: string | URL, options?: FileOptions): ResultSink<string | Uint8Array, number> {
  checkValue('toFile', 'the path', path, A_PATH);
  const { append = false } = checkOptions('toFile', options, { append: A_BOOLEAN });
  return new ManagedSink<Chunk, number>('toFile', (controls) => {
    let file: WriteStream;
    let writer: ReturnType<typeof nodeWriter<Chunk>> | undefined;
    const open = (): NonNullable<typeof writer> => {
      file = createWriteStream(path, { flags: append ? 'a' : 'w' });
      return (writer = nodeWriter('toFile', file, 'alwaysEnd', controls));
    };
    return {
      send(chunk) {
        checkValue('toFile', 'an element', chunk, A_CHUNK);
        return (writer ?? open()).send(chunk);
      },
      close: () => (writer ?? open()).close(),
      abort: (error) => writer?.abort(error),
      result: () => file.bytesWritten,
    };
  });
}
