import type { Profile, ProfileStage } from '../profile.js';
import { formatShare, streamShares } from '../report/format-figures.js';
import { type Markup, markup } from './markup.js';
import { badge, type Section } from './section.js';

const STATES = [
  { key: 'starved', label: 'starved' },
  { key: 'busy', label: 'busy' },
  { key: 'held', label: 'held back' },
];

/** How each stream monitor's time divides. The parts differ in pattern as well as in colour. */
export function streamSection(profile: Profile, stages: readonly ProfileStage[]): Section | undefined {
  const rows = stages.map((stage) => stage.stream && monitorRow(profile, stage, streamShares(stage.stream)));
  if (rows.every((row) => row === undefined)) return undefined;
  const guide =
    'How each monitor spent the time that it ran. Those in front of the slow part are held back, and those behind it are starved.';
  return { id: 'streams', title: 'Back-pressure', guide, body: markup`<div class="card pressure">${rows}</div>` };
}

function monitorRow(profile: Profile, stage: ProfileStage, shares: readonly number[]): Markup {
  const parts = STATES.map((state, index) => ({ ...state, share: shares[index] ?? 0 }));
  return markup`<div class="monitor">
    <div><b>${stage.name}</b>${badge(profile, stage)}</div>
    <div class="stack">${parts.map(({ key, share }) => markup`<i class="${key}" style="width:${share * 100}%"></i>`)}</div>
    <div class="parts">${parts.map(({ key, label, share }) => markup`<span><i class="${key}"></i>${formatShare(share)} ${label}</span>`)}</div>
  </div>`;
}
