// Starts to profile the thread that the preload has loaded this file into.
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { shared } from '../platform/shared-state.js';
import { type RunSettings, SETTINGS_VARIABLE } from './checkpoint.js';
import { profileThread } from './recording/profile-thread.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    profiledByCommand?: boolean;
  }
}

// Workers get the settings as environment data too, because an `env` of their own may keep only NODE_OPTIONS.
const settings = (getEnvironmentData(SETTINGS_VARIABLE) as string | undefined) ?? process.env[SETTINGS_VARIABLE];

// One `sinkmeter run` inside another may ask for two copies of this file.
if (settings !== undefined && shared.profiledByCommand !== true) {
  shared.profiledByCommand = true;
  setEnvironmentData(SETTINGS_VARIABLE, settings);
  profileThread(JSON.parse(settings) as RunSettings);
}
