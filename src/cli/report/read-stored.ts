import { checkSnapshot } from '../../core/snapshots/check-snapshot.js';
import type { Snapshot } from '../../core/snapshots/snapshot.js';
import { checkProfile } from '../../profile/check-profile.js';
import type { Profile } from '../../profile/profile.js';
import { showValue } from '../../validation/check-options.js';
import { CommandError, reasonOf } from '../command-error.js';
import { readJson, sourceName } from './read-json.js';

/** What a file holds. */
export type Stored = { kind: 'profile'; profile: Profile } | { kind: 'snapshot'; snapshot: Snapshot };

/** Reads and checks a stored profile or snapshot, or throws an error that names the file and the cause. */
export async function readStored(path: string): Promise<Stored> {
  const name = sourceName(path);
  const value = await readJson(path);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    const found = Array.isArray(value) ? 'a list' : showValue(value);
    throw new CommandError(`${name} is JSON, but not a sinkmeter profile or snapshot: it holds ${found}`);
  }
  const isProfile = 'wallMs' in value || 'verdict' in value;
  if (!isProfile && !('stages' in value)) {
    const found = `its fields are ${showValue(Object.keys(value))}`;
    throw new CommandError(`${name} is JSON, but not a sinkmeter profile or snapshot: ${found}`);
  }
  try {
    if (isProfile) {
      checkProfile(name, value);
      return { kind: 'profile', profile: value };
    }
    checkSnapshot(value, `${name}: snapshot`);
    return { kind: 'snapshot', snapshot: value };
  } catch (error) {
    throw new CommandError(reasonOf(error));
  }
}
