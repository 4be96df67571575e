import { ModulesContainer } from '@nestjs/core';
import { scriptUrlsOf } from './script-urls.js';

/**
 * Picks the classes that are the app's own: those outside `node_modules`, and those in the package of the root module.
 * Throws an error that gives the reason if they cannot be told from those of libraries.
 */
export function ownClassesAmong(classes: readonly object[], rootModule: object): Set<object> {
  const urls = scriptUrlsOf([...new Set([rootModule, ModulesContainer, ...classes])]);
  const ownPackage = packageOf(urls.get(rootModule) ?? '');
  const isOwn = (type: object): boolean => {
    const url = urls.get(type) ?? '';
    return url !== '' && !url.startsWith('node:') && [undefined, ownPackage].includes(packageOf(url));
  };
  if (isOwn(ModulesContainer)) throw new Error('the app is bundled with its libraries');
  return new Set(classes.filter(isOwn));
}

/** The folder of the installed package that holds a file. */
function packageOf(url: string): string | undefined {
  return /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(url.replaceAll('\\', '/'))?.[0];
}
