import { ROOT } from '../../../scripts/compile.mjs';
import { readJson } from './workspace.mjs';

const { name, exports } = readJson(ROOT, 'package.json');

/** What users can import, from the exports map. */
export const ENTRIES = Object.keys(exports)
  .filter((path) => path !== './package.json')
  .map((path) => name + path.slice(1));

/** The entries that must work with no optional peer installed. */
export const PEERLESS_ENTRIES = ENTRIES.filter((entry) => !['sinkmeter/nest', 'sinkmeter/rxjs'].includes(entry));
