/// <reference lib="esnext.disposable" preserve="true" />

export type {
  InstrumentedProvider,
  SinkmeterModuleAsyncOptions,
  SinkmeterModuleOptions,
  SinkmeterOptionsFactory,
  TrackerDefinition,
} from './module-options.js';
export { SinkmeterModule } from './sinkmeter-module.js';
export {
  getLatencyTrackerToken,
  getThroughputTrackerToken,
  InjectLatencyTracker,
  InjectThroughputTracker,
} from './tracker-tokens.js';
