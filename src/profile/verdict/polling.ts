import type { Verdict } from '../profile.js';
import { formatShare, shareOf } from '../report/format-figures.js';
import type { StageProspect } from './prospects.js';

/** A call that sleeps for the same time this often, and waits for nothing else, looks like a poll. */
const LEAST_POLLS = 8;

/**
 * A stage that polls a variable waits for other work in a way that leaves no trace on the critical path. If the path is
 * mostly such a stage's, and another was at work beside it, either could be the bottleneck.
 */
export function pollingVerdict(stages: readonly StageProspect[], wallMs: number): Verdict | undefined {
  const poller = stages.find((stage) => stage.share > 0.5 && seemsToPoll(stage))?.record.name;
  const busyShare = ({ record }: StageProspect): number => shareOf(record.self.coveredMs, wallMs);
  const [polled] = stages
    .filter((each) => busyShare(each) - each.share > 0.5)
    .sort((a, b) => busyShare(b) - busyShare(a));
  if (poller === undefined || polled === undefined) return undefined;
  const { name } = polled.record;
  const text =
    `No stage is named: ${poller} sleeps in a loop. If it polls for ${name}, which is at work ` +
    `${formatShare(busyShare(polled))} of the time, then that is the one to fix.`;
  return { kind: 'even', text, candidates: [name, poller] };
}

function seemsToPoll({ account, record }: StageProspect): boolean {
  // A stream or a generator gives something between its sleeps.
  if (record.stream !== undefined || record.isLazy) return false;
  return Math.min(account.pacing.sameTimers, account.backToBackWaits) >= LEAST_POLLS * record.calls;
}
