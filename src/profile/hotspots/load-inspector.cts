import type * as Inspector from 'node:inspector';

/** Loads `node:inspector`, which throws in a Node that was built without it. */
export function loadInspector(): typeof Inspector {
  return require('node:inspector') as typeof Inspector;
}
