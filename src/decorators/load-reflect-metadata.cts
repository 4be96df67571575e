/** Loads reflect-metadata without touching the global `Reflect`. CommonJS in both builds, so that it can wait until needed. */
export function loadReflectMetadata(): object {
  return require('reflect-metadata/no-conflict') as object;
}
