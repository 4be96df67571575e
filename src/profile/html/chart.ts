import type { Profile, ProfileStage } from '../profile.js';
import { type Markup, markup } from './markup.js';
import { badge } from './section.js';

/** A label on an axis, `at` percent of the way along it. */
export interface Tick {
  readonly at: number;
  readonly label: string;
}

/** An axis, whose title has its unit. */
export interface Axis {
  readonly title: string;
  readonly ticks: readonly Tick[];
}

/** One stage's chart. `marks` are SVG in a square of 100 by 100. */
export interface Chart {
  readonly summary: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly marks: Markup;
  /** HTML laid over the marks. */
  readonly labels?: Markup;
}

/** Draws a chart. Only the marks stretch with the page. The labels are HTML, and keep their size on a phone. */
export function chart(profile: Profile, stage: ProfileStage, { summary, x, y, marks, labels }: Chart): Markup {
  return markup`<figure class="${stage.name === profile.bottleneck ? 'card hot' : 'card'}">
    <figcaption><b>${stage.name}</b>${badge(profile, stage)}<span class="summary">${summary}</span></figcaption>
    <div class="y-title">${y.title}</div>
    <div class="plot">
      ${y.ticks.map(({ at, label }) => markup`<span class="y-tick" style="bottom:${at}%"><i>${label}</i></span>`)}
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label="${y.title} by ${x.title}: ${summary}">${marks}</svg>
      ${labels}
      ${x.ticks.map(({ at, label }) => markup`<span class="x-tick" style="left:${at}%">${label}</span>`)}
    </div>
    <div class="x-title">${x.title}</div>
  </figure>`;
}

/** The least of 1, 2, 5, 10, 20 and so on, or of their fractions, that is at least a value above 0. */
export function roundStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

/** An axis from 0 to a round number of at least `most`. */
export function axisFromZero(title: string, most: number, format: (value: number) => string): Axis & { top: number } {
  const step = most > 0 && Number.isFinite(most) ? roundStep(most / 4) : 1;
  const steps = Math.max(1, Math.min(4, Math.ceil(most / step)));
  const ticks = Array.from({ length: steps + 1 }, (_, index) => ({
    at: (index / steps) * 100,
    label: format(index * step),
  }));
  return { title, ticks, top: steps * step };
}
