import type { Method } from '../platform/method.js';
import { prototypeChain } from '../platform/prototype-chain.js';
import '../platform/well-known-symbols.js';
import { keyName } from './member-names.js';

/** Which methods to measure: some by name, or all. */
export type MethodSelection = readonly (string | symbol)[] | 'all';

const SINK_LIKE = 'send sendBatch write _write _writev _transform push accept consume process handle next'.split(' ');

/** `'all'` leaves out what ends an instance's life, and what the language calls by itself. */
const NEVER_IMPLIED: readonly PropertyKey[] = ['constructor', 'close', Symbol.dispose, Symbol.asyncDispose];

/**
 * Finds the methods to measure, by descriptors, so that no getter runs. A list may name inherited methods; otherwise
 * those count only with `inherited`. Throws if a listed name is no method, or nothing matches.
 */
export function selectMethods(
  where: string,
  target: object,
  selection: MethodSelection | undefined,
  inherited: boolean,
): Map<PropertyKey, Method> {
  const methods = new Map<PropertyKey, Method>();
  const listed = typeof selection === 'object';
  for (const key of listed ? selection : impliedKeys(target, selection, inherited)) {
    const method = methodOf(target, key);
    if (method !== undefined && key !== 'constructor') methods.set(key, method);
    else if (listed)
      throw new TypeError(
        `${where}: methods names ${keyName(key)}, which is not one of its methods. For a function that a getter or proxy gives, use instrument() on the function`,
      );
  }
  if (methods.size > 0) return methods;
  const sought = selection === 'all' ? 'no method' : `none of the methods ${SINK_LIKE.join(', ')}`;
  throw new TypeError(`${where}: it ${inherited ? 'has' : 'declares'} ${sought}. Name those to measure in methods`);
}

/** The method that an object has or inherits under a key, unless that is a getter or other value. */
export function methodOf(target: object, key: PropertyKey): Method | undefined {
  const home = prototypeChain(target).find((link) => Object.hasOwn(link, key));
  const value: unknown = home && Reflect.getOwnPropertyDescriptor(home, key)?.value;
  return typeof value === 'function' ? (value as Method) : undefined;
}

/** Whether `putMethod` would work. */
export function canPutMethod(target: object, key: PropertyKey): boolean {
  const own = Reflect.getOwnPropertyDescriptor(target, key);
  return own ? own.configurable === true || own.writable === true : Reflect.isExtensible(target);
}

/** Puts a method on an object, where a list of its keys sees no more than before. */
export function putMethod(target: object, key: PropertyKey, value: Method): void {
  const own = Reflect.getOwnPropertyDescriptor(target, key);
  Object.defineProperty(target, key, own ? { value } : { value, configurable: true, writable: true });
}

function impliedKeys(target: object, selection: 'all' | undefined, inherited: boolean): PropertyKey[] {
  // A prototype that has `hasOwnProperty` or `bind` is the language's own, in whichever realm.
  const isBuiltIn = (link: object): boolean =>
    link !== target &&
    (Object.hasOwn(link, 'hasOwnProperty') || (typeof link === 'function' && Object.hasOwn(link, 'bind')));
  const homes = inherited ? prototypeChain(target).filter((link) => !isBuiltIn(link)) : [target];
  const keys = homes.flatMap((home) => Reflect.ownKeys(home));
  return keys.filter((key) => (selection === 'all' ? !NEVER_IMPLIED.includes(key) : SINK_LIKE.includes(key as string)));
}
