import { UNTIMED } from '../../platform/clock.js';
import { METER_KINDS } from '../meters/settings.js';
import type { Stage } from '../stages/stage.js';
import { Tally } from './tally.js';

/** What one instance has done in each of its stages. Instances that cannot be disposed of have none. */
export class Tallies {
  /** The `total` that the instance was given, or 0. */
  total = 0;
  private last: Tally | undefined = undefined;
  private byStage: Map<Stage, Tally> | undefined = undefined;

  /** The tally that a call must add to in a stage's current run, which it joins if need be. Alone there, it needs none. */
  in(stage: Stage): Tally | undefined {
    const run = stage.sharedRun;
    if (run.sole === this) return undefined;
    return this.last?.run === run ? this.last : this.find(stage);
  }

  /** The instance's tally, up to date, if it has done anything in the run since its last report. */
  current(stage: Stage): Tally | undefined {
    stage.catchUp();
    stage.sharedRun.updateSoleTally(stage);
    const tally = this.byStage?.get(stage);
    return tally?.run === stage.sharedRun ? tally : undefined;
  }

  /** Writes the instance's final reports for a stage. The stage's run ends with that of its last instance. */
  report(stage: Stage): void {
    const { sharedRun, throughput, latency } = stage;
    const tally = this.current(stage);
    if (sharedRun.members === (tally === undefined ? 0 : 1)) {
      stage.finish(tally?.inFlight);
      return;
    }
    if (tally === undefined) return;
    const total = this.totalIn(stage) || throughput?.settings.total;
    const sampled = (latency?.settings.sampleEvery ?? 1) > 1;
    const readings = {
      throughput: throughput && Tally.readItems([tally], throughput, total),
      latency:
        latency && tally.durations && tally.readDurations(tally.durations, latency, stage.timeline.now(), sampled),
    };
    sharedRun.markReported(tally);
    if (sharedRun.isAllReported(throughput?.finishedInRun ?? 0, latency?.countInRun ?? 0)) stage.closeRuns();
    for (const kind of METER_KINDS) if (readings[kind]?.empty === false) stage.sendReport(kind, readings[kind]);
  }

  private find(stage: Stage): Tally | undefined {
    const byStage = (this.byStage ??= new Map<Stage, Tally>());
    let tally = byStage.get(stage);
    if (tally === undefined) {
      for (const known of byStage.keys()) if (known.discarded) byStage.delete(known);
      byStage.set(stage, (tally = new Tally()));
    }
    if (tally.run !== stage.sharedRun) {
      stage.catchUp();
      stage.sharedRun.add(this, tally, this.totalIn(stage), stage);
      tally.join(stage.sharedRun, stage.sharedRun.members === 1 ? UNTIMED : stage.timeline.now());
    }
    this.last = tally;
    return stage.sharedRun.sole === this ? undefined : tally;
  }

  /** An instance's total is one of items, so it says nothing of a stage that counts bytes. */
  private totalIn(stage: Stage): number {
    return stage.throughput?.settings.countsBytes === true ? 0 : this.total;
  }
}
