/** Applies decorators to a class, or to one of its methods, as the compiler does under experimentalDecorators. */
module.exports = function decorate(type, decorators, key) {
  if (key === undefined) return Reflect.decorate(decorators, type);
  const descriptor = Object.getOwnPropertyDescriptor(type.prototype, key);
  Object.defineProperty(type.prototype, key, Reflect.decorate(decorators, type.prototype, key, descriptor));
  return type;
};
