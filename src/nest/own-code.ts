import { ModulesContainer } from '@nestjs/core';
import { librarySources } from './library-sources.js';

/** Classes are looked up by the start of their source. No class that has a method is shorter than this. */
const KEY_LENGTH = 'function f()'.length;

/** The library that each class came from, or undefined for none. It spares the next app in the process the search. */
const libraries = new WeakMap<object, string | undefined>();

/**
 * Picks the classes that are the app's own: those whose source text is in no library that the process has loaded. The
 * package of the root module counts as the app. Throws an error that gives the reason if it cannot tell.
 */
export function ownClassesAmong(classes: readonly object[], rootModule: object): Set<object> {
  const written = classes.filter((type) => !sourceOf(type).endsWith('{ [native code] }'));
  findLibraries(new Set([rootModule, ModulesContainer, ...written].filter((type) => !libraries.has(type))));
  const isOwn = (type: object): boolean => [undefined, libraries.get(rootModule)].includes(libraries.get(type));
  if (isOwn(ModulesContainer)) throw new Error('the app is bundled with its libraries');
  return new Set(written.filter(isOwn));
}

function findLibraries(classes: ReadonlySet<object>): void {
  if (classes.size === 0) return;
  const byKey = new Map<string, object[]>();
  for (const type of classes) {
    const key = sourceOf(type).slice(0, KEY_LENGTH);
    byKey.set(key, [...(byKey.get(key) ?? []), type]);
  }
  const found = new Map<object, string>();
  for (const { library, text } of librarySources()) {
    for (const { index } of text.matchAll(/\b(?:class|function)\b/g)) {
      for (const type of byKey.get(text.slice(index, index + KEY_LENGTH)) ?? []) {
        if (text.startsWith(sourceOf(type), index) && !isInComment(text, index)) found.set(type, library);
      }
    }
  }
  for (const type of classes) libraries.set(type, found.get(type));
}

/** A library's comments show examples such as `class AppModule {}`, which may be just what the app has written. */
function isInComment(text: string, index: number): boolean {
  return /^\s*(?:\*|\/\/)/.test(text.slice(text.lastIndexOf('\n', index) + 1, index));
}

function sourceOf(type: object): string {
  return Function.prototype.toString.call(type);
}
