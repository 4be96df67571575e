const SLOT = Symbol.for('sinkmeter.v1');

// One map, not a global for each value: Jest empties the objects that it finds on the global when a test file ends.
if (!(SLOT in globalThis)) Object.defineProperty(globalThis, SLOT, { value: new Map(), configurable: true });
const values = Reflect.get(globalThis, SLOT) as Map<string, unknown>;

/**
 * Gives the one value that all copies of sinkmeter in a process share under a key, making it on first use.
 * Copies call each other's objects through these values, so `instanceof` is no use on them.
 */
export function processWide<T>(key: string, create: () => T): T {
  if (!values.has(key)) values.set(key, create());
  return values.get(key) as T;
}
