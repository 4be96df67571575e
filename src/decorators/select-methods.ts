import type { Method } from '../platform/method.js';
import { prototypeChain } from '../platform/prototype-chain.js';
import { isObject } from '../platform/value-tests.js';
import '../platform/well-known-symbols.js';
import { keyName } from './member-names.js';

/** Which methods to measure: some by name, or all. */
export type MethodSelection = readonly (string | symbol)[] | 'all';

const SINK_LIKE = 'send sendBatch write _write _writev _transform push accept consume process handle next'.split(' ');

/** `'all'` leaves out what ends an instance's life, and what the language calls by itself. */
const NEVER_IMPLIED: readonly PropertyKey[] = ['constructor', 'close', Symbol.dispose, Symbol.asyncDispose];

/**
 * Finds the methods to measure, by descriptors, so that no getter runs. A list may name inherited methods; otherwise
 * those count only with `inherited`. Throws if a name in either list is no method, or if nothing is left to measure.
 */
export function selectMethods(
  where: string,
  target: object,
  selection: MethodSelection | undefined,
  inherited: boolean,
  except: readonly (string | symbol)[] = [],
  closeMethod?: PropertyKey,
): Map<PropertyKey, Method> {
  const listed = typeof selection === 'object';
  if (listed) checkNames(where, target, 'methods', selection);
  checkNames(where, target, 'except', except);
  const methods = new Map<PropertyKey, Method>();
  for (const key of listed ? selection : impliedKeys(target, selection, inherited)) {
    const method = methodOf(target, key);
    if (method !== undefined && (listed || (key !== closeMethod && !isClass(method)))) methods.set(key, method);
  }
  if (methods.size === 0) {
    const sought = selection === 'all' ? 'no method' : `none of the methods ${SINK_LIKE.join(', ')}`;
    const fields = inherited ? '' : ' For a function in a field, use instrument() on the instance.';
    throw new TypeError(
      `${where}: it ${inherited ? 'has' : 'declares'} ${sought}.${fields} Name those to measure in methods`,
    );
  }
  for (const key of except) methods.delete(key);
  if (methods.size === 0) throw new TypeError(`${where}: except leaves no method to measure`);
  return methods;
}

function checkNames(where: string, target: object, option: 'methods' | 'except', keys: readonly PropertyKey[]): void {
  for (const key of keys) {
    const method = key === 'constructor' ? undefined : methodOf(target, key);
    const names = `${where}: ${option} names ${keyName(key)}, which is`;
    if (option === 'except') {
      if (!(key in target)) throw new TypeError(`${names} not one of its members`);
    } else if (method === undefined) {
      const advice =
        'For a function that a getter or proxy gives, use instrument() on the function, and for a field, on the instance';
      throw new TypeError(`${names} not one of its methods. ${advice}`);
    } else if (isClassSyntax(method)) {
      throw new TypeError(`${names} a class. Give instrument() an instance of it, or its prototype`);
    }
  }
}

/** Whether a function is made to be called with `new`: a class, or a constructor whose instances inherit something. */
function isClass(member: Method): boolean {
  const prototype: unknown = Reflect.getOwnPropertyDescriptor(member, 'prototype')?.value;
  // Methods and arrow functions have no prototype, and that of a generator function has no constructor.
  if (!isObject(prototype) || !Object.hasOwn(prototype, 'constructor')) return false;
  return isClassSyntax(member) || Reflect.ownKeys(prototype).length > 1 || prototypeChain(prototype).length > 2;
}

function isClassSyntax(member: Method): boolean {
  return Object.hasOwn(member, 'prototype') && /^class[\s{]/.test(Function.prototype.toString.call(member));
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
  return keys.filter((key) => isImplied(key, selection));
}

/** Whether a method of this name is measured where `methods` is no list. */
export function isImplied(key: PropertyKey, selection: 'all' | undefined): boolean {
  return selection === 'all' ? !NEVER_IMPLIED.includes(key) : SINK_LIKE.includes(key as string);
}
