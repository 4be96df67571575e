import { hasMethods } from '../platform/value-tests.js';
import { loadReflectMetadata } from './load-reflect-metadata.cjs';

interface MetadataApi {
  getOwnMetadataKeys(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** Every copy of reflect-metadata 0.2 shares its store through this key, with or without the global functions. */
const METADATA_STORE = Symbol.for('@reflect-metadata:registry');

/** Makes a wrapper pass for its method: the same name, length, kind of function, members and reflect-metadata. */
export function copyIdentity<Wrapper extends object>(method: object, wrapper: Wrapper): Wrapper {
  Reflect.setPrototypeOf(wrapper, Reflect.getPrototypeOf(method));
  for (const key of Reflect.ownKeys(method)) {
    if (key === 'arguments' || key === 'caller') continue;
    Reflect.defineProperty(wrapper, key, Reflect.getOwnPropertyDescriptor(method, key)!);
  }
  const metadata = metadataApi();
  for (const key of metadata?.getOwnMetadataKeys(method) ?? []) {
    metadata!.defineMetadata(key, metadata!.getOwnMetadata(key, method), wrapper);
  }
  return wrapper;
}

/** Where no one has loaded reflect-metadata, there is no metadata to copy, and no reason to load it. */
function metadataApi(): MetadataApi | undefined {
  if (hasMethods(Reflect, 'getOwnMetadataKeys', 'getOwnMetadata', 'defineMetadata')) {
    return Reflect;
  }
  return METADATA_STORE in Reflect ? (loadReflectMetadata() as MetadataApi) : undefined;
}
