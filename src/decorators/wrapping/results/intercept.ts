import type { Method } from '../../../platform/method.js';

/** The most calls that can wait on one object. It takes that many only if it is returned again and again, unused. */
const MAX_LAYERS = 32;

const layers = new WeakMap<object, number>();

/**
 * Puts stand-ins in front of those of the named methods that an object has, so that the caller keeps the very same
 * object. Gives the function that takes them away. Throws, having changed nothing, if the object does not allow it.
 */
export function intercept(
  target: object,
  names: readonly string[],
  standIn: (name: string, original: Method) => Method,
): () => void {
  const depth = layers.get(target) ?? 0;
  if (depth >= MAX_LAYERS) throw new RangeError(`${String(MAX_LAYERS)} calls already wait on the same object`);
  const replaced: { name: string; original: Method; own: PropertyDescriptor | undefined }[] = [];
  const restore = (): void => {
    layers.set(target, depth);
    for (const { name, original, own } of replaced.splice(0)) {
      if (own) Reflect.defineProperty(target, name, own);
      else Reflect.deleteProperty(target, name);
      // A proxy may not fall back to what it gave before.
      if (typeof Reflect.get(target, name) !== 'function') define(target, name, original, false);
    }
  };
  for (const name of names) {
    const original: unknown = Reflect.get(target, name);
    if (typeof original !== 'function') continue;
    const own = Reflect.getOwnPropertyDescriptor(target, name);
    const member = standIn(name, original as Method);
    replaced.push({ name, original: original as Method, own });
    if (!define(target, name, member, own?.enumerable === true) || Reflect.get(target, name) !== member) {
      restore();
      throw new TypeError(`its ${name} method cannot be replaced`);
    }
  }
  layers.set(target, depth + 1);
  return restore;
}

function define(target: object, name: string, value: Method, enumerable: boolean): boolean {
  return Reflect.defineProperty(target, name, { value, enumerable, configurable: true, writable: true });
}
