// Nest has no hook for "every provider exists, and no route is bound yet", for a failed start, or for the end of the
// shutdown, and it calls no hook at all in a lazily loaded module. So this file wraps the methods in which Nest
// 10, 11 and 12 take those steps. An app that does not import SinkmeterModule gets their results as they are.
import { type ModulesContainer, NestApplicationContext } from '@nestjs/core';
import { InstanceLoader } from '@nestjs/core/injector/instance-loader.js';

/** Is told of the steps in the life of one app. */
export interface AppObserver {
  /** Every provider and controller exists, and no handler is bound. It is called again for each lazily loaded module. */
  instancesCreated(): void;
  /** The first `onModuleInit` hook is next. An error thrown here makes the start fail. */
  starting(): void;
  /** A constructor, a factory or a start-up hook threw. The caller may never get an app to close. */
  startFailed(): void;
  /** All shutdown hooks have run. After a signal, Nest ends the process as soon as the promise settles. */
  shutDown(signal: string | undefined): Promise<void>;
}

interface AppState {
  observer: AppObserver | undefined;
  creationFailed: boolean;
  /** How many batches of modules are being instantiated. A constructor may start a lazy load. */
  loads: number;
  /** How many shutdowns are under way. Nest 10 and 11 run all hooks for each call of `close()`. */
  shutdowns: number;
  /** Whether one of the shutdowns under way has got through all hooks. */
  hooksFinished: boolean;
}

type Step = (this: { container: { getModules(): ModulesContainer } }, ...args: unknown[]) => Promise<unknown>;

const states = new WeakMap<ModulesContainer, AppState>();

/** Sets the observer of the app that has these modules. */
export function observeApp(modules: ModulesContainer, observer: AppObserver): void {
  const state = stateOf(modules);
  state.observer = observer;
  // Nest goes on making providers after one of them has failed.
  if (state.creationFailed) observer.startFailed();
}

function stateOf(modules: ModulesContainer): AppState {
  let state = states.get(modules);
  if (state === undefined) {
    state = { observer: undefined, creationFailed: false, loads: 0, shutdowns: 0, hooksFinished: false };
    states.set(modules, state);
  }
  return state;
}

function wrapStep(
  prototype: object,
  name: string,
  around: (run: () => Promise<unknown>, modules: ModulesContainer, argument: unknown) => Promise<unknown>,
): void {
  const original = Reflect.get(prototype, name) as Step | undefined;
  if (original === undefined) {
    throw new Error(`sinkmeter/nest works with NestJS 10, 11 and 12, but this version of NestJS has no ${name}`);
  }
  const step: Step = function (...args) {
    return around(() => original.apply(this, args), this.container.getModules(), args[0]);
  };
  Reflect.set(prototype, name, step);
}

wrapStep(InstanceLoader.prototype, 'createInstancesOfDependencies', async (run, modules, batch) => {
  const state = stateOf(modules);
  state.loads++;
  try {
    await run();
  } catch (error) {
    // An app outlives a lazily loaded module that fails.
    if (batch === undefined || batch === modules) {
      state.creationFailed = true;
      state.observer?.startFailed();
    }
    throw error;
  } finally {
    state.loads--;
  }
  if (state.loads === 0 && !state.creationFailed) state.observer?.instancesCreated();
});

for (const name of ['callInitHook', 'callBootstrapHook']) {
  wrapStep(NestApplicationContext.prototype, name, async (run, modules) => {
    const state = stateOf(modules);
    try {
      if (name === 'callInitHook') state.observer?.starting();
      await run();
    } catch (error) {
      state.observer?.startFailed();
      throw error;
    }
  });
}

wrapStep(NestApplicationContext.prototype, 'callDestroyHook', async (run, modules) => {
  const state = stateOf(modules);
  state.shutdowns++;
  await run().catch(giveUpShutdown(state));
});

wrapStep(NestApplicationContext.prototype, 'callBeforeShutdownHook', (run, modules) =>
  run().catch(giveUpShutdown(stateOf(modules))),
);

wrapStep(NestApplicationContext.prototype, 'callShutdownHook', async (run, modules, signal) => {
  const state = stateOf(modules);
  await run().catch(giveUpShutdown(state));
  state.hooksFinished = true;
  await endShutdown(state, signal as string | undefined);
});

function giveUpShutdown(state: AppState): (error: unknown) => Promise<never> {
  return async (error) => {
    await endShutdown(state, undefined);
    throw error;
  };
}

/** An app whose shutdowns all failed may still be serving. After a signal there is no time to wait for other shutdowns. */
async function endShutdown(state: AppState, signal: string | undefined): Promise<void> {
  state.shutdowns--;
  if (!state.hooksFinished || (state.shutdowns > 0 && signal === undefined)) return;
  state.hooksFinished = state.shutdowns > 0;
  await state.observer?.shutDown(signal);
}
