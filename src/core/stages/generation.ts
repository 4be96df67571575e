import { processWide } from '../../platform/shared-state.js';

/**
 * Rises when a registry is reset or a tracer comes or goes. A probe from an earlier generation is made anew at its
 * next call, so registries need no list of their probes, and a call checks for all such changes with one comparison.
 */
export const generation: { current: number } = processWide('generation', () => ({ current: 0 }));
