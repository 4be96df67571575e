import { hasMethods } from '../../platform/value-tests.js';
import { checkOptions, checkValue, type Rule } from '../../validation/check-options.js';
import { A_BOOLEAN } from '../../validation/value-rules.js';
import { ManagedSink } from '../managed-sink.js';
import type { ResultSink } from '../result-sink.js';
import { nodeWriter } from './node-writer.js';
import { webWriter } from './web-writer.js';

/** Options of `toWritable`. */
export interface WritableOptions {
  /**
   * Whether the stream is ended when the source completes, and destroyed or aborted when it fails.
   * @default true, but false for `process.stdout` and `process.stderr`
   */
  end?: boolean | undefined;
}

const A_WRITABLE: Rule = {
  expected: 'a Node Writable or a Web WritableStream that is not locked',
  accepts: (value) =>
    hasMethods(value, 'getWriter') ? !(value as WritableStream).locked : hasMethods(value, 'write', 'end', 'on'),
};

/** Writes the elements to a Node or Web stream, with its back-pressure. The result comes when all are written. */
export function toWritable<T>(
  stream: NodeJS.WritableStream | WritableStream<T>,
  options?: WritableOptions,
): ResultSink<T, void> {
  checkValue('toWritable', 'the stream', stream, A_WRITABLE);
  const checked = checkOptions('toWritable', options, { end: A_BOOLEAN });
  const end = checked.end ?? (stream !== process.stdout && stream !== process.stderr);
  return new ManagedSink('toWritable', (controls) =>
    'getWriter' in stream
      ? webWriter(stream, end, controls)
      : nodeWriter<T>('toWritable', stream, end ? 'asPipeline' : 'leaveOpen', controls),
  );
}
