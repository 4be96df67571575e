import { shared } from '../platform/shared-state.js';
import { optionsOf, registry, type RegistryOptions } from '../registry/tracker-registry.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    nestOptions?: State;
  }
}

type Values = Record<string, unknown>;

interface State {
  /** The options of each open app, oldest first. */
  readonly layers: Map<symbol, RegistryOptions>;
  /** What the layers came to when they last changed. */
  applied: Values;
  /** What the program itself had set, for the options that a layer covers. */
  readonly covered: Values;
}

const state: State = (shared.nestOptions ??= { layers: new Map(), applied: {}, covered: {} });

/** Lays an app's options over those of the default registry and of older apps. */
export function setOptionLayer(app: symbol, options: RegistryOptions): void {
  state.layers.set(app, options);
  applyLayers();
}

/** Brings back the options that an app's had covered. */
export function removeOptionLayer(app: symbol): void {
  state.layers.delete(app);
  applyLayers();
}

function applyLayers(): void {
  const { applied, covered } = state;
  const current = optionsOf() as Values;
  const wanted = Object.assign({}, ...state.layers.values()) as Values;
  const changes: Values = {};
  for (const key of Object.keys({ ...applied, ...wanted })) {
    // A value that no layer put there comes from `registry.configure`, and outlasts the apps.
    if (!(key in applied) || current[key] !== applied[key]) covered[key] = current[key];
    if (wanted[key] !== applied[key]) changes[key] = wanted[key] ?? covered[key];
  }
  state.applied = wanted;
  registry.configure(changes);
}
