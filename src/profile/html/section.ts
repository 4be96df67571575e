import type { Profile, ProfileStage } from '../profile.js';
import { type Markup, markup } from './markup.js';

/** A part of the page. */
export interface Section {
  readonly id: string;
  readonly title: string;
  /** A line that says how to read it. */
  readonly guide: string;
  readonly body: Markup;
}

/** Marks the bottleneck, or a stage that may be it, in words, so that nothing rests on colour. */
export function badge({ bottleneck, verdict }: Profile, { name }: ProfileStage): Markup | undefined {
  if (name === bottleneck) return markup` <span class="badge">bottleneck</span>`;
  return verdict.candidates?.includes(name) ? markup` <span class="badge maybe">candidate</span>` : undefined;
}
