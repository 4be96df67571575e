/** A base class that returns its argument, so that a subclass adds its private fields to that object. */
export const Adopter = function (target: object): object {
  return target;
} as unknown as new (target: object) => object;
