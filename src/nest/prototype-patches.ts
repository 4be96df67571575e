import { canPutMethod, putMethod } from '../decorators/select-methods.js';
import type { Method } from '../platform/method.js';

interface Patch {
  readonly prototype: object;
  readonly key: string;
  readonly replacement: Method;
  /** What the prototype itself had under the key. */
  readonly previous: PropertyDescriptor | undefined;
  /** How many open apps need it. */
  users: number;
}

const patchesByPrototype = new WeakMap<object, Map<string, Patch>>();
const originals = new WeakMap<Method, Method>();

/** The method that a patch replaced, or the given one if it is no patch. */
export function unpatched(method: Method): Method {
  return originals.get(method) ?? method;
}

/** The methods that one app has replaced on prototypes. Apps share a patch, and the last of them to close removes it. */
export class PrototypePatches {
  readonly #patches = new Set<Patch>();

  /** Puts what `replace` gives in the place of a method, unless the prototype is frozen. */
  apply(prototype: object, key: string, original: Method, replace: () => Method): void {
    const ofPrototype = patchesByPrototype.get(prototype) ?? new Map<string, Patch>();
    let patch = ofPrototype.get(key);
    if (patch === undefined) {
      if (!canPutMethod(prototype, key)) return;
      const previous = Reflect.getOwnPropertyDescriptor(prototype, key);
      patch = { prototype, key, replacement: replace(), previous, users: 0 };
      putMethod(prototype, key, patch.replacement);
      originals.set(patch.replacement, original);
      patchesByPrototype.set(prototype, ofPrototype.set(key, patch));
    }
    if (!this.#patches.has(patch)) patch.users++;
    this.#patches.add(patch);
  }

  /** Gives the prototypes their methods back. A patch that someone has wrapped in turn has to stay. */
  remove(): void {
    for (const patch of this.#patches) {
      const { prototype, key, replacement, previous } = patch;
      if (--patch.users > 0) continue;
      patchesByPrototype.get(prototype)?.delete(key);
      if (Reflect.getOwnPropertyDescriptor(prototype, key)?.value !== replacement) continue;
      if (previous) Reflect.defineProperty(prototype, key, previous);
      else Reflect.deleteProperty(prototype, key);
    }
    this.#patches.clear();
  }
}
