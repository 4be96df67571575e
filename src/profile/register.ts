// Loaded by `node --import sinkmeter/profile/register` or `--require`: profiles the whole run, and reports at exit.
import { processWide } from '../platform/shared-state.js';
import { reportAtExit } from './report-at-exit.js';

// Both copies of the package may be asked for, and they share the default registry.
processWide('profile.register', reportAtExit);
