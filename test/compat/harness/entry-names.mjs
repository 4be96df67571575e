import { ENTRIES as entries } from '../../../scripts/entries.mjs';

/** What users can import, from the exports map. */
export const ENTRIES = entries.map(({ name }) => name);

/** The entries that must work with no optional peer installed. */
export const PEERLESS_ENTRIES = ENTRIES.filter((entry) => !['sinkmeter/nest', 'sinkmeter/rxjs'].includes(entry));
