/**
 * Gives the one value that all copies of sinkmeter in a process share under a key, making it on first use.
 * Copies call each other's objects through these values, so `instanceof` is no use on them.
 */
export function processWide<T>(key: string, create: () => T): T {
  const slot = Symbol.for(`sinkmeter.v1.${key}`);
  if (!(slot in globalThis)) Object.defineProperty(globalThis, slot, { value: create(), configurable: true });
  return Reflect.get(globalThis, slot) as T;
}
