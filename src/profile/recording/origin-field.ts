import type { Origin } from './path/origin.js';

/** A place on any async resource for its origin. */
export interface OriginField {
  get(resource: object): Origin | undefined;
  set(resource: object, origin: Origin): void;
}

/** A subclass of this adds its fields to the object that is passed in, and makes no new one. */
const Existing = function (resource: object): object {
  return resource;
} as unknown as new (resource: object) => object;

/** The field is private, so that a promise or a timer looks the same as before to `console.log` and to comparisons. */
export function createOriginField(): OriginField {
  return class Marked extends Existing {
    #origin: Origin;

    private constructor(resource: object, origin: Origin) {
      super(resource);
      this.#origin = origin;
    }

    static get(resource: object): Origin | undefined {
      return #origin in resource ? resource.#origin : undefined;
    }

    static set(resource: object, origin: Origin): void {
      if (#origin in resource) resource.#origin = origin;
      else new Marked(resource, origin);
    }
  };
}
