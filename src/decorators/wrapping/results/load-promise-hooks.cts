/** The part of Node's `v8.promiseHooks` that is used here. */
export interface PromiseHooks {
  createHook(callbacks: {
    init(promise: object, parent: object | undefined): void;
    before(promise: object): void;
    after(): void;
    settled(promise: object): void;
  }): () => void;
}

interface Loader {
  getBuiltinModule?(name: string): unknown;
  require?(name: string): unknown;
  mainModule?: Loader;
}

/** Loads `v8.promiseHooks` in a way that a bundler for browsers does not follow. Elsewhere than Node it may throw. */
export function loadPromiseHooks(): PromiseHooks | undefined {
  const host = (globalThis as { process?: Loader }).process;
  // Node has getBuiltinModule from 20.16. In a bundle, `module` is a stand-in with no `require`.
  const loader = [module as Loader, host?.mainModule].find((each) => each?.require !== undefined);
  const v8 = host?.getBuiltinModule?.('node:v8') ?? loader?.require?.('node:v8');
  return (v8 as { promiseHooks?: PromiseHooks } | undefined)?.promiseHooks;
}
