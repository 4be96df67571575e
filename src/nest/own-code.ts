import { ModulesContainer } from '@nestjs/core';
import { filesOf } from './class-files.js';

/**
 * Picks the classes that are the app's own: all but those of the runtime and of installed packages. The package of the
 * root module counts as the app. Throws an error that gives the reason if libraries cannot be told from the app.
 */
export function ownClassesAmong(classes: readonly object[], rootModule: object): Set<object> {
  const candidates = [...new Set(classes)].filter((type) => !isNative(type));
  const files = filesOf([rootModule, ModulesContainer, ...candidates]);
  const ownPackage = packageOf(files.get(rootModule)?.at(-1) ?? '');
  const isLibraryFile = (file: string): boolean =>
    file.startsWith('node:') || ![undefined, ownPackage].includes(packageOf(file));
  if (files.get(ModulesContainer)?.some(isLibraryFile) === false) {
    throw new Error('the app is bundled with its libraries');
  }
  return new Set(candidates.filter((type) => !files.get(type)?.some(isLibraryFile)));
}

function isNative(type: object): boolean {
  return Function.prototype.toString.call(type).endsWith('{ [native code] }');
}

/** The name of the installed package that holds a file. */
function packageOf(file: string): string | undefined {
  return /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file.replaceAll('\\', '/'))?.[1];
}
