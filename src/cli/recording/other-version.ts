import { shared } from '../../platform/shared-state.js';
import type { Checkpoint } from '../checkpoint.js';

/** Where the first release kept its shared state. */
const FIRST_RELEASE = Symbol.for('sinkmeter.v1');
/** Where later releases keep theirs, by version. */
const RECORDS = Symbol.for('sinkmeter.sharedState');

/** Says whether this thread has loaded a version of sinkmeter that shares no registry with this one. */
export function otherVersion(): Checkpoint['otherVersion'] {
  const versions = [...(Reflect.get(globalThis, RECORDS) as Map<number, unknown>).keys()];
  if (FIRST_RELEASE in globalThis || versions.some((version) => version < shared.version)) return 'older';
  return versions.some((version) => version > shared.version) ? 'newer' : undefined;
}
