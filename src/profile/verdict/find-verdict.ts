import type { Recording } from '../recording/recorder.js';
import type { Conclusion } from './conclusion.js';
import { judgeByPath } from './judge-by-path.js';
import { judgeBySelfTime } from './self-time/judge-by-self-time.js';

/** Names the bottleneck, or says why there is none to name. */
export function findVerdict(recording: Recording): Conclusion {
  const { wallMs, records, path } = recording;
  if (records.length === 0) {
    return { verdict: { kind: 'empty', text: 'No stage did anything during the profile, so there is none to name.' } };
  }
  if (wallMs === 0) {
    return { verdict: { kind: 'even', text: 'No stage stands out: no time passed on the clock of the registry.' } };
  }
  return path === undefined ? judgeBySelfTime(recording) : judgeByPath(recording, path);
}
