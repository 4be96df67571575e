// Loaded by `node --import sinkmeter/profile/register` or `--require`: profiles the whole run, and reports at exit.
import { shared } from '../platform/shared-state.js';
import { reportAtExit } from './report-at-exit.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    profilesWholeRun?: boolean;
  }
}

// Both copies of the package may be asked for, and they share the default registry.
if (shared.profilesWholeRun !== true) {
  shared.profilesWholeRun = true;
  reportAtExit();
}
