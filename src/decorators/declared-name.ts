/** NestJS's `mixin()` renames a class to 21 hexadecimal digits, which are new at each start. */
const RANDOM_NAME = /^[\da-f]{21}$/;

/** Whether a class has been through NestJS's `mixin()`. */
export function isMixin(type: object): boolean {
  const name: unknown = Reflect.get(type, 'name');
  return typeof name === 'string' && RANDOM_NAME.test(name);
}

/** A class's `name`. For a mixin it is the name in its source, so that its stages are the same at every start. */
export function declaredNameOf(type: object): unknown {
  if (!isMixin(type)) return Reflect.get(type, 'name');
  const source = Function.prototype.toString.call(type);
  return /^(?:class|function)\s+(?!extends\b)([\p{ID_Continue}$]+)/u.exec(source)?.[1] ?? 'Mixin';
}
