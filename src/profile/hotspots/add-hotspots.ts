import { formatWait } from '../../reporting/format-number.js';
import type { Profile } from '../profile.js';
import { formatShare, shareOf } from '../report/format-figures.js';
import { placeOfHotspot } from '../report/hotspot-wording.js';
import type { HotspotReading } from './hotspot-recorder.js';

/** A profile that is read while it records says so if its hotspots lag by more than both of these. */
const UNREAD_SHARE = 0.1;
const UNREAD_MS = 1000;
/** A stage's top line is named if it has at least this share of the time. */
const LEAST_TOP_SHARE = 0.05;

/** Gives a profile its hotspots. A verdict that names a stage gains that stage's top line. */
export function addHotspots(profile: Profile, { findings, unreadMs, notes }: HotspotReading): Profile {
  const allNotes = [...(profile.notes ?? []), ...notes, ...lagNotes(profile, findings !== undefined, unreadMs)];
  const noted = allNotes.length > 0 ? { ...profile, notes: allNotes } : profile;
  if (findings === undefined) return noted;
  const { hotspots, sampling, topOfStage } = findings;
  const top = profile.bottleneck === undefined ? undefined : topOfStage.get(profile.bottleneck);
  const share = shareOf(top?.ms ?? 0, sampling.totalMs);
  if (top === undefined || share < LEAST_TOP_SHARE) return { ...noted, hotspots, sampling };
  const line = `The top line of ${profile.bottleneck ?? ''} is ${placeOfHotspot(top.hotspot)}, with ${formatShare(share)} of the time.`;
  return { ...noted, verdict: { ...profile.verdict, text: `${profile.verdict.text} ${line}` }, hotspots, sampling };
}

function lagNotes({ stages, wallMs }: Profile, hasFindings: boolean, unreadMs: number): string[] {
  if (hasFindings) {
    const lags = unreadMs > Math.max(wallMs * UNREAD_SHARE, UNREAD_MS);
    return lags ? [`The hotspots leave out the last ${formatWait(unreadMs)} that the other figures cover.`] : [];
  }
  // With no stage either, the report would be empty and give no reason.
  const isEmpty = unreadMs > 0 && stages.length === 0;
  return isEmpty ? ['There are no hotspots, because it was stopped before its samples were first read.'] : [];
}
