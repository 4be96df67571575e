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

  /** The instance's tally in a stage's current run, which it joins if need be. */
  in(stage: Stage): Tally {
    const tally = this.last;
    return tally?.run === stage.sharedRun ? tally : this.find(stage);
  }

  /** The same, if the instance has done anything in the run since its last report. */
  current(stage: Stage): Tally | undefined {
    const tally = this.byStage?.get(stage);
    return tally?.run === stage.sharedRun ? tally : undefined;
  }

  /** Writes the instance's final reports for a stage. The stage's run ends with that of its last instance. */
  report(stage: Stage): void {
    stage.catchUp();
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

  private find(stage: Stage): Tally {
    const byStage = (this.byStage ??= new Map<Stage, Tally>());
    let tally = byStage.get(stage);
    if (tally === undefined) {
      for (const known of byStage.keys()) if (known.discarded) byStage.delete(known);
      byStage.set(stage, (tally = new Tally()));
    }
    if (tally.run !== stage.sharedRun) {
      stage.catchUp();
      stage.sharedRun.add(tally, this.totalIn(stage), () => stage.latency?.durationsOfRun());
      tally.join(stage.sharedRun, stage.sharedRun.members === 1 ? UNTIMED : stage.timeline.now());
    }
    return (this.last = tally);
  }

  /** An instance's total is one of items, so it says nothing of a stage that counts bytes. */
  private totalIn(stage: Stage): number {
    return stage.throughput?.settings.countsBytes === true ? 0 : this.total;
  }
}
