import { EventEmitter } from 'node:events';
import { Duplex, Writable } from 'node:stream';
import type { Method } from '../../platform/method.js';
import { callsBefore, siteOf } from './creation-site.js';
import { isComposition, isMeasuredAlready, isPlumbing } from './left-out-streams.js';
import { StreamNames } from './stream-names.js';
import type { StreamStages } from './stream-stages.js';
import { TimedStream } from './timed-stream.js';

/**
 * Measures every `Transform` and `Writable` that this thread makes from now on. A stream is noted when it is made, and
 * taken up at its first write, when its constructor has finished and its pipes are in place.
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

  const beforeWrite = (stream: Writable): void => {
    const known = streams.get(stream);
    if (known !== 'new') {
      known?.wrapMethods();
      return;
    }
    streams.delete(stream);
    if (isPlumbing(stream) || isMeasuredAlready(stream)) {
      stages.skip(stream);
      return;
    }
    const timed = new TimedStream(stream, stages.add(stream, names.nameOf(stream)));
    streams.set(stream, timed);
    timed.wrapMethods();
  };

  for (const key of ['write', 'end'] as const) {
    const original = Reflect.get(Writable.prototype, key) as Method;
    const replacement = function (this: Writable, ...args: unknown[]): unknown {
      beforeWrite(this);
      return original.apply(this, args);
    };
    for (const property of ['name', 'length'] as const) {
      Reflect.defineProperty(replacement, property, { value: original[property] });
    }
    // Duplex has copies of Writable's methods.
    for (const { prototype } of [Writable, Duplex]) Reflect.set(prototype, key, replacement);
  }
}
