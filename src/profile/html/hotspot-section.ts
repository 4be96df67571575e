import type { Profile } from '../profile.js';
import { detailsOf, HOTSPOT_GUIDE, hotspotAdvice, hotspotRows, hotspotsLead } from '../report/hotspot-wording.js';
import { barRow } from './critical-section.js';
import { markup } from './markup.js';
import type { Section } from './section.js';

/** The lines that took the most time. Where they lead the report, the card above has the advice. */
export function hotspotSection(profile: Profile): Section | undefined {
  if (profile.hotspots === undefined) return undefined;
  const rows = hotspotRows(profile).map((row, rank) => {
    const { name, hotspot } = row;
    if (hotspot === undefined) return barRow(markup`${name}`, row, 'rest');
    const details = markup`<span class="summary">${detailsOf(hotspot).join(', ')}</span>`;
    return barRow(markup`<code>${name}</code> <b>${hotspot.function}</b>${details}`, row, rank === 0 && 'hot');
  });
  const advice = !hotspotsLead(profile) && markup`<p class="advice">${hotspotAdvice(profile)}</p>`;
  const body = markup`<div class="card hotspots">${advice}${rows}</div>`;
  return { id: 'hotspots', title: 'Hotspots', guide: HOTSPOT_GUIDE, body };
}
