import { shared } from '../platform/shared-state.js';
import { optionsOf, registry, type RegistryOptions } from '../registry/tracker-registry.js';
import { nestLogger } from './loggers.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    nestOptions?: State;
  }
}

type Values = Record<string, unknown>;

interface State {
  /** The options of each open app, oldest first. */
  readonly byApp: Map<symbol, RegistryOptions>;
  /** What the program itself gave to `registry.configure`. It applies again when the apps have closed. */
  readonly ofProgram: Values;
  /** What the apps' options came to when they last changed. */
  ofApps: Values;
  /** What the registry had after that change. An option that differs now was set by the program since. */
  lastSeen: Values;
}

const state: State = (shared.nestOptions ??= { byApp: new Map(), ofProgram: {}, ofApps: {}, lastSeen: {} });

/** Applies an app's options to the default registry. With several apps, those of the app created last win. */
export function setAppOptions(app: symbol, options: RegistryOptions): void {
  state.byApp.set(app, options);
  configureRegistry();
}

/** Gives the default registry back the options that an app's had replaced. */
export function removeAppOptions(app: symbol): void {
  state.byApp.delete(app);
  configureRegistry();
}

function configureRegistry(): void {
  const { byApp, ofProgram, ofApps: before, lastSeen } = state;
  const current = optionsOf() as Values;
  for (const key of Object.keys({ ...lastSeen, ...current })) {
    if (!(key in before) || current[key] !== lastSeen[key]) ofProgram[key] = current[key];
  }
  const fallback = byApp.size > 0 && ofProgram.logger === undefined ? { logger: nestLogger } : {};
  const ofApps = Object.assign(fallback, ...byApp.values()) as Values;
  const changes: Values = {};
  for (const key of Object.keys({ ...before, ...ofApps })) {
    if (ofApps[key] !== before[key]) changes[key] = ofApps[key] ?? ofProgram[key];
  }
  registry.configure(changes);
  state.ofApps = ofApps;
  state.lastSeen = optionsOf() as Values;
}
