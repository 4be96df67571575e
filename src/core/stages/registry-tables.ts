import { processWide } from '../../platform/shared-state.js';
import type { StageTable } from './stage-table.js';

/** The stages behind each `TrackerRegistry`, kept off its public face and shared by all copies of the package. */
export const registryTables: WeakMap<object, StageTable> = processWide('tables', () => new WeakMap());
