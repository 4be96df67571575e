import type { Snapshot } from '../../core/snapshots/snapshot.js';
import { totalOf } from '../status-table.js';

/** The most bars in a sparkline. */
export const MAX_BARS = 30;

const BAR_MS = 1000;
/** Draws come every half second or so, and one that is a little early still ends a bar. */
const SHORTEST_BAR_MS = 800;
const BARS = '▁▂▃▄▅▆▇█';

/** Each stage's rate in each of the last seconds, from the differences between its totals. */
export class RateHistory {
  #stages = new Map<string, { total: number; rates: number[] }>();
  #sampledAt: number | undefined;

  /** Adds a bar for each second since the last sample. Stages that are no longer in the snapshot are forgotten. */
  sample({ stages }: Snapshot, now: number): void {
    const elapsedMs = this.#sampledAt === undefined ? 0 : now - this.#sampledAt;
    if (this.#sampledAt !== undefined && elapsedMs < SHORTEST_BAR_MS) return;
    const bars = Math.min(MAX_BARS, Math.round(elapsedMs / BAR_MS));
    this.#sampledAt = now;
    this.#stages = new Map(
      stages.map((stage) => {
        const total = totalOf(stage);
        const before = this.#stages.get(stage.name) ?? { total: 0, rates: [] };
        // A total that fell belongs to a registry that was reset.
        const rate = (total < before.total ? total : total - before.total) / elapsedMs;
        return [
          stage.name,
          { total, rates: [...before.rates, ...new Array<number>(bars).fill(rate)].slice(-MAX_BARS) },
        ];
      }),
    );
  }

  /** A stage's last rates as bars, newest on the right and scaled to the highest. A second with no items is blank. */
  sparkline(name: string, width: number): string {
    const rates = this.#stages.get(name)?.rates.slice(-width) ?? [];
    const highest = Math.max(...rates);
    const bars = rates.map((rate) => (rate > 0 ? BARS.charAt(Math.round((rate / highest) * (BARS.length - 1))) : ' '));
    return bars.join('').padStart(width);
  }
}
