// Nest has no hook for "every provider exists, and no route is bound yet", for a failed start, or for the end of the
// shutdown, and it calls no hook at all in a lazily loaded module. So this file wraps the methods in which Nest
// 10, 11 and 12 take those steps. An app that does not import SinkmeterModule gets their results as they are.
import { ApplicationConfig, type ModulesContainer, NestApplicationContext } from '@nestjs/core';
import { InstanceLoader } from '@nestjs/core/injector/instance-loader.js';
import type { Method } from '../platform/method.js';

/** Is told of the steps in the life of one app. */
export interface AppObserver {
  /** Every provider and controller exists, and no handler is bound. It is called again for each lazily loaded module. */
  instancesCreated(): void;
  /** The program has given guards, pipes, interceptors or filters to `useGlobalGuards` or one of its like. */
  globalEnhancersAdded(enhancers: readonly unknown[]): void;
  /** The first `onModuleInit` hook is next. An error thrown here makes the start fail. */
  starting(): void;
  /** A constructor, a factory or a start-up hook threw. The caller may never get an app to close. */
  startFailed(): void;
  /** The servers have closed, and the first `onApplicationShutdown` hook waits for the promise. */
  serversClosed(): Promise<void>;
  /** All shutdown hooks have run. After a signal, Nest ends the process as soon as the promise settles. */
  shutDown(signal: string | undefined): Promise<void>;
}

interface AppState {
  observer?: AppObserver;
  creationFailed: boolean;
  /** How many batches of modules are being instantiated. A constructor may start a lazy load. */
  loads: number;
  /** How many shutdowns are under way. Nest 10 and 11 run all hooks for each call of `close()`. */
  shutdowns: number;
  /** Whether one of the shutdowns under way has got through all hooks. */
  hooksFinished: boolean;
}

/** What the objects whose steps are wrapped have in common. */
interface StepOwner {
  container: { applicationConfig: ApplicationConfig; getModules(): ModulesContainer };
}

/** An app is known by its configuration, which is the one object that both its steps and its providers can reach. */
const states = new WeakMap<ApplicationConfig, AppState>();

/** Gives an app's one observer. Nest 10 asks again for each lazily loaded module that imports `SinkmeterModule`. */
export function observeApp(config: ApplicationConfig, createObserver: () => AppObserver): AppObserver {
  const state = stateOf(config);
  state.observer ??= createObserver();
  // Nest goes on making providers after one of them has failed.
  if (state.creationFailed) state.observer.startFailed();
  return state.observer;
}

function stateOf(config: ApplicationConfig): AppState {
  const state = states.get(config) ?? { creationFailed: false, loads: 0, shutdowns: 0, hooksFinished: false };
  states.set(config, state);
  return state;
}

function wrapStep(
  prototype: object,
  name: string,
  around: (run: () => unknown, state: AppState, argument: unknown, owner: StepOwner) => Promise<void>,
): void {
  const original = Reflect.get(prototype, name) as Method | undefined;
  if (original === undefined) {
    throw new Error(`sinkmeter/nest works with NestJS 10, 11 and 12, but this version of NestJS has no ${name}`);
  }
  Reflect.set(prototype, name, function (this: StepOwner, ...args: unknown[]) {
    return around(() => original.apply(this, args), stateOf(this.container.applicationConfig), args[0], this);
  });
}

wrapStep(InstanceLoader.prototype, 'createInstancesOfDependencies', async (run, state, batch, { container }) => {
  state.loads++;
  try {
    await run();
  } catch (error) {
    // An app outlives a lazily loaded module that fails.
    if (batch === undefined || batch === container.getModules()) {
      state.creationFailed = true;
      state.observer?.startFailed();
    }
    throw error;
  } finally {
    state.loads--;
  }
  if (state.loads === 0 && !state.creationFailed) state.observer?.instancesCreated();
});

for (const name of ['useGlobalGuards', 'useGlobalPipes', 'useGlobalInterceptors', 'useGlobalFilters']) {
  const original = Reflect.get(ApplicationConfig.prototype, name) as Method;
  Reflect.set(ApplicationConfig.prototype, name, function (this: ApplicationConfig, ...enhancers: unknown[]) {
    states.get(this)?.observer?.globalEnhancersAdded(enhancers);
    return original.apply(this, enhancers);
  });
}

for (const name of ['callInitHook', 'callBootstrapHook']) {
  wrapStep(NestApplicationContext.prototype, name, async (run, state) => {
    try {
      if (name === 'callInitHook') state.observer?.starting();
      await run();
    } catch (error) {
      state.observer?.startFailed();
      throw error;
    }
  });
}

for (const name of ['callDestroyHook', 'callBeforeShutdownHook', 'callShutdownHook']) {
  wrapStep(NestApplicationContext.prototype, name, async (run, state, signal) => {
    if (name === 'callDestroyHook') state.shutdowns++;
    try {
      if (name === 'callShutdownHook' && state.observer) await state.observer.serversClosed();
      await run();
    } catch (error) {
      await endShutdown(state, undefined);
      throw error;
    }
    if (name !== 'callShutdownHook') return;
    state.hooksFinished = true;
    await endShutdown(state, signal as string | undefined);
  });
}

/** An app whose shutdowns all failed may still be serving. After a signal there is no time to wait for other shutdowns. */
async function endShutdown(state: AppState, signal: string | undefined): Promise<void> {
  state.shutdowns--;
  if (!state.hooksFinished || (state.shutdowns > 0 && signal === undefined)) return;
  state.hooksFinished = state.shutdowns > 0;
  await state.observer?.shutDown(signal);
}
