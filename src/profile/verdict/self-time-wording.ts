import { formatSignificant, formatWait } from '../../reporting/format-number.js';
import type { Verdict } from '../profile.js';
import { formatShare } from '../report/format-figures.js';
import type { Figures } from './figures.js';
import type { StageProspect } from './prospects.js';
import { placeOfSegment } from './segments.js';
import { listOf, type Wording } from './wording.js';

/** Past this share, a speed-up would rest on a remainder too small to trust. */
const NEARLY_ALL = 0.99;

/** The verdicts of a profile that has no critical path. */
export function selfTimeWording({ wallMs, measuredMs }: Figures): Wording {
  function mostSaved(share: number, bound: string): string {
    if (share > NEARLY_ALL) return `fixing it could save at most the whole ${formatWait(wallMs)}`;
    const factor = formatSignificant(1 / (1 - share), 2);
    const speedUp = factor === '1' ? '' : `, making the run ${factor} times as fast`;
    return `fixing it could save ${bound} ${formatWait(share * wallMs)} of ${formatWait(wallMs)}${speedUp}`;
  }

  function noneStandsOut(stages: readonly StageProspect[]): Verdict {
    const shares = stages.slice(0, 2).map(({ stage, share }) => `${stage.name} takes ${formatShare(share)}`);
    return { kind: 'even', text: `No stage stands out: ${listOf(shares)} of the wall time.` };
  }

  return {
    stage: ({ stage, share, ifFree }) => ({
      kind: 'stage',
      text: `${stage.name} is the bottleneck: it takes ${formatShare(share)} of the wall time, and ${mostSaved(Math.min(share, ifFree), 'at most')}.`,
    }),
    segment: (segment) => ({
      kind: 'segment',
      // Buffers hide some of a segment's work from the monitors on either side.
      text: `The slow segment is ${placeOfSegment(segment)}: it takes ${formatShare(segment.share)} of the wall time, and ${mostSaved(segment.share, 'at most about')}.`,
      ...segment.ends,
    }),
    outside: ({ share }) => ({
      kind: 'outside',
      text: `No stage is named: ${formatShare(share)} of the wall time (${formatWait(wallMs - measuredMs)}) is outside any measured stage.`,
    }),
    tie: noneStandsOut,
    littleToGain: noneStandsOut,
  };
}
