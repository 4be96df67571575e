import { hasMethods } from '../platform/value-tests.js';
import { loadReflectMetadata } from './load-reflect-metadata.cjs';

interface MetadataApi {
  getOwnMetadataKeys(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** Every copy of reflect-metadata 0.2 shares its store through this key, with or without the global functions. */
const METADATA_STORE = Symbol.for('@reflect-metadata:registry');

/** The members that every function may have. */
const STANDARD: readonly PropertyKey[] = ['length', 'name', 'prototype', 'arguments', 'caller'];

/**
 * Makes a wrapper pass for its method: the same name, length, kind of function, members and reflect-metadata. The
 * members stay the method's own, so a stub's `callCount` and `returns()` work through the wrapper.
 */
export function copyIdentity<Wrapper extends object>(method: object, wrapper: Wrapper): Wrapper {
  const keys = Reflect.ownKeys(method);
  // Inheriting from the method shows the members that it gains later, and those that only a proxy's trap knows of.
  const inherits = keys.some((key) => !STANDARD.includes(key)) || mayBeProxy(method);
  Reflect.setPrototypeOf(wrapper, inherits ? method : Reflect.getPrototypeOf(method));
  for (const key of keys) {
    const member = key === 'arguments' || key === 'caller' ? undefined : Reflect.getOwnPropertyDescriptor(method, key);
    if (member === undefined) continue;
    if (STANDARD.includes(key)) Reflect.defineProperty(wrapper, key, member);
    else if (member.writable === true && typeof member.value !== 'function')
      Reflect.defineProperty(wrapper, key, forwarded(method, key, member));
    else Reflect.defineProperty(wrapper, key, { ...member, configurable: true });
  }
  copyMetadata(method, wrapper);
  return wrapper;
}

/** A proxy of a function, such as a mock of `node:test`, has no source text. */
function mayBeProxy(method: object): boolean {
  return Function.prototype.toString.call(method).includes('[native code]');
}

function forwarded(method: object, key: PropertyKey, { enumerable = false }: PropertyDescriptor): PropertyDescriptor {
  return {
    enumerable,
    configurable: true,
    get: (): unknown => Reflect.get(method, key),
    set: (value: unknown) => void Reflect.set(method, key, value),
  };
}

function copyMetadata(method: object, wrapper: object): void {
  const metadata = metadataApi();
  if (metadata === undefined) return;
  for (const key of metadata.getOwnMetadataKeys(method)) {
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, method), wrapper);
  }
}

/** Where no one has loaded reflect-metadata, there is no metadata to copy, and no reason to load it. */
function metadataApi(): MetadataApi | undefined {
  if (hasMethods(Reflect, 'getOwnMetadataKeys', 'getOwnMetadata', 'defineMetadata')) {
    return Reflect;
  }
  return METADATA_STORE in Reflect ? (loadReflectMetadata() as MetadataApi) : undefined;
}
