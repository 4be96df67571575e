import { shared } from '../../platform/shared-state.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    generation?: { current: number };
  }
}

/**
 * Rises when a registry is reset, its options change, or a profile starts or stops. A probe from an earlier generation
 * is made anew at its next call, so registries need no list of their probes.
 */
export const generation: { current: number } = (shared.generation ??= { current: 0 });
