import type { Profile, ProfileStage } from '../profile.js';
import { type Markup, markup } from './markup.js';

/** A part of the page, with a line that says how to read it. */
export function section(id: string, title: string, guide: string, body: Markup): Markup {
  return markup`<section id="${id}"><h2>${title}</h2><p class="note">${guide}</p>${body}</section>`;
}

/** Marks the bottleneck in words, so that nothing rests on its colour. */
export function badge(profile: Profile, stage: ProfileStage): Markup | false {
  return stage.name === profile.bottleneck && markup` <span class="badge">bottleneck</span>`;
}
