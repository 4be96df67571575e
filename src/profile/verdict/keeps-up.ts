import { formatSignificant } from '../../reporting/format-number.js';
import type { Verdict } from '../profile.js';
import { formatShare } from '../report/format-figures.js';
import { BY_PREDICTED_GAIN } from '../tuning.js';
import type { Figures } from './figures.js';
import type { Prospect, StageProspect } from './prospects.js';

/** For a run that no stage would shorten: says so if a feed or a schedule is the reason, and gives the headroom. */
export function keepsUp({ loop }: Figures, stages: readonly StageProspect[], outside: Prospect): Verdict | undefined {
  if (loop === undefined || !(loop.runWasFed || loop.outside.keepsPace)) return undefined;
  const [busiest] = [...stages].sort((a, b) => b.load - a.load);
  if (busiest === undefined || busiest.load <= 0 || outside.waiting < BY_PREDICTED_GAIN.leastGain) return undefined;
  const source = loop.outside.keepsPace
    ? 'on a schedule, or through a rate limiter'
    : 'at a pace that is set elsewhere';
  const headroom = 1 / busiest.load;
  const text =
    `No stage would shorten the run. Its work comes ${source}, and the program keeps up. The busiest stage, ` +
    `${busiest.stage.name}, is in use ${formatShare(busiest.load)} of the time, so it has room for about ` +
    `${formatSignificant(headroom, 2)} times its present work.`;
  return { kind: outside.share > 0.5 ? 'outside' : 'even', text, headroom };
}
