import { EventEmitter } from 'node:events';
import { Duplex, Writable } from 'node:stream';
import type { Method } from '../../platform/method.js';
import { callsBefore, siteOf } from './creation-site.js';
import { isComposition, isMeasuredAlready, isPlumbing } from './left-out-streams.js';
import { StreamNames } from './stream-names.js';
import type { StreamStages } from './stream-stages.js';
import { isFailure, TimedStream } from './timed-stream.js';

/**
 * Measures every `Transform` and `Writable` that this thread makes from now on. A stream is noted when it is made, and
 * taken up at its first write or its failure, when its constructor has finished and its pipes are in place.
 */
export function measureStreams(stages: StreamStages): void {
  const names = new StreamNames();
  const streams = new WeakMap<object, TimedStream | 'new'>();

  // Every stream's constructor calls this, and there is no other way to hear of one. The `domain` module does the same.
  const originalInit = Reflect.get(EventEmitter, 'init') as Method;
  Reflect.set(EventEmitter, 'init', function init(this: object, ...args: unknown[]): unknown {
    if (Object.hasOwn(this, '_writableState') && this instanceof Writable && !isPlumbing(this)) {
      const calls = callsBefore(init);
      if (!isComposition(calls)) {
        streams.set(this, 'new');
        names.madeAt(this, siteOf(calls));
      }
    }
    return originalInit.apply(this, args);
  });

  const timedStream = (stream: Writable): TimedStream | undefined => {
    const known = streams.get(stream);
    if (known !== 'new') return known;
    streams.delete(stream);
    if (isPlumbing(stream) || isMeasuredAlready(stream)) {
      stages.skip(stream);
      return undefined;
    }
    const timed = new TimedStream(stream, stages.add(stream, names.nameOf(stream)));
    streams.set(stream, timed);
    return timed;
  };

  for (const key of ['write', 'end']) runBefore(key, (stream) => timedStream(stream)?.wrapMethods());
  // A file that cannot be opened fails before its first write.
  runBefore('destroy', (stream, error) => {
    if (isFailure(error)) timedStream(stream);
  });
}

/** Has a method of all writable streams call `action` first. The method's arguments and result stay as they are. */
function runBefore(key: string, action: (stream: Writable, firstArgument: unknown) => void): void {
  // Duplex has copies of Writable's methods, and a copy must stay equal to its original.
  const replacements = new Map<Method, Method>();
  for (const { prototype } of [Writable, Duplex]) {
    const original = Reflect.get(prototype, key) as Method;
    const replacement = function (this: unknown, ...args: unknown[]): unknown {
      action(this as Writable, args[0]);
      return original.apply(this, args);
    };
    Object.defineProperties(replacement, { name: { value: original.name }, length: { value: original.length } });
    if (!replacements.has(original)) replacements.set(original, replacement);
    Reflect.set(prototype, key, replacements.get(original));
  }
}
