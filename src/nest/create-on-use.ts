type Method = (...args: unknown[]) => unknown;

/** Stands in for an instance of a class, which is made when one of its methods is first called. */
export function createOnUse<T extends object>(prototype: T, create: () => T): T {
  const standIn = Object.create(prototype) as T;
  let instance: T | undefined;
  for (const key of Reflect.ownKeys(prototype)) {
    if (key === 'constructor') continue;
    const method = Reflect.get(prototype, key) as Method;
    const value: Method = (...args) => method.apply((instance ??= create()), args);
    Object.defineProperty(standIn, key, { value, configurable: true, writable: true });
  }
  return standIn;
}
