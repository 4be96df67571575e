export { renderHtml } from './html/render-html.js';
export type {
  CriticalPath,
  Hotspot,
  OtherProfile,
  Profile,
  ProfileEdge,
  ProfileLink,
  ProfileStage,
  Sampling,
  StreamTimes,
  Verdict,
} from './profile.js';
export { type ProfileOptions, type Profiler, startProfile } from './start-profile.js';
export { renderText } from './text/render-text.js';
