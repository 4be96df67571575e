import type { Method } from '../../../platform/method.js';
import { isObject } from '../../../platform/value-tests.js';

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
    if (replaced.length > 0) layers.set(target, depth);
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

/**
 * The method that a stand-in should call for a receiver. That is the original, unless a library has copied the
 * target's own members, the stand-in among them, to an object of another class that has a method of this name.
 */
export function methodFor(receiver: unknown, target: object, name: string, original: Method): Method {
  if (receiver === target || !isObject(receiver) || !Object.hasOwn(receiver, name)) return original;
  const [own, targets] = [Reflect.getPrototypeOf(receiver), Reflect.getPrototypeOf(target)];
  if (own === null || targets === null || Reflect.get(targets, name) !== original) return original;
  const inherited: unknown = Reflect.get(own, name);
  return typeof inherited === 'function' ? (inherited as Method) : original;
}

function define(target: object, name: string, value: Method, enumerable: boolean): boolean {
  return Reflect.defineProperty(target, name, { value, enumerable, configurable: true, writable: true });
}
