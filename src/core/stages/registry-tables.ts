import { shared } from '../../platform/shared-state.js';
import type { StageTable } from './stage-table.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    registryTables?: WeakMap<object, StageTable>;
  }
}

/** The stages behind each `TrackerRegistry`, kept off its public face and shared by all copies of the package. */
export const registryTables: WeakMap<object, StageTable> = (shared.registryTables ??= new WeakMap());
