/** Whether `await` would wait for a value. This reads its `then`, as `await` does. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof (value as { then?: unknown }).then === 'function';
}

/** Whether a value can have members of its own. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

/** Keeps a promise's rejection from being reported as unhandled. */
export function markHandled(promise: PromiseLike<unknown>): void {
  promise.then(undefined, () => undefined);
}

/** Whether a value has methods of all these names. */
export function hasMethods(value: unknown, ...names: readonly PropertyKey[]): boolean {
  return isObject(value) && names.every((name) => typeof Reflect.get(value, name) === 'function');
}
