import { isObject } from '../platform/value-tests.js';

const BRAND = Symbol.for('sinkmeter.EmptyStreamError');

/** The error of `first`, `last`, `reduce`, `min` or `max` when the source has no elements. */
export class EmptyStreamError extends Error {
  override readonly name = 'EmptyStreamError';

  constructor(message = 'The source has no elements') {
    super(message);
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** Holds for an error from either the ESM or the CommonJS copy of the package. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== EmptyStreamError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return isObject(value) && BRAND in value;
  }
}

/** Throws the error of a sink that needs an element and got none. */
export function failEmpty(sinkName: string): never {
  throw new EmptyStreamError(`${sinkName}: the source has no elements`);
}
