import { declaredNameOf } from './declared-name.js';

/** A member's name as it stands in a stage's name. */
export function keyName(key: PropertyKey): string {
  return typeof key === 'symbol' ? `[${key.description ?? 'symbol'}]` : String(key);
}

/** The name of a class, given the class, its prototype or an instance. It is undefined for a plain object. */
export function classNameOf(home: object): string | undefined {
  const owner: unknown = typeof home === 'function' ? home : Reflect.get(home, 'constructor');
  const name: unknown = typeof owner === 'function' ? declaredNameOf(owner) : undefined;
  return typeof name === 'string' && name !== '' && name !== 'Object' ? name : undefined;
}

/** `Class.method`, for stages and error messages. */
export function memberName(home: object | undefined, key: PropertyKey): string {
  return `${(home && classNameOf(home)) ?? 'anonymous'}.${keyName(key)}`;
}
