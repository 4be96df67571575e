/**
 * What all copies of sinkmeter in a thread have in common: the ES module and CommonJS builds, and separate installs.
 * The file that owns a member declares it, and gives it its first value with `??=`.
 *
 * Copies call each other's objects through this record, so `instanceof` is no use on those objects.
 */
export interface SharedState {
  readonly version: number;
}

/**
 * Raise this in a release that changes the shape of anything that the record reaches. Copies of different versions get
 * a record each, so they work side by side and share nothing.
 */
const VERSION = 3;

const RECORDS = Symbol.for('sinkmeter.sharedState');

// The records are inside a Map, because Jest empties the objects that it finds on the global when a test file ends.
if (!(RECORDS in globalThis)) Object.defineProperty(globalThis, RECORDS, { value: new Map(), configurable: true });
const records = Reflect.get(globalThis, RECORDS) as Map<number, SharedState>;

/** This version's record. */
export const shared: SharedState = records.get(VERSION) ?? { version: VERSION };
records.set(VERSION, shared);
