import { LatencyTracker, type Snapshot, type StageSnapshot, ThroughputTracker } from 'sinkmeter';
import { createRig } from '../support/rig';

/** A new stage whose calls came one after another, so that its last minute is its whole life. */
export function busyStage(name: string, { calls = 100, ms = 10, failed = 0, inFlight = 0 } = {}): StageSnapshot {
  const { registry, clock } = createRig();
  const items = new ThroughputTracker({ name, registry });
  const durations = new LatencyTracker({ name, registry });
  if (calls + failed + inFlight > 0) items.itemsReceived(calls + failed + inFlight);
  for (let call = 0; call < calls + failed; call++) {
    clock.advance(ms);
    if (call < failed) items.itemFailed();
    else items.itemProcessed();
    durations.record(ms);
  }
  const stage = registry.get(name)!;
  const { elapsedMs, ratePerSecond } = stage.throughput!;
  const { latency, histogram } = stage;
  return { ...stage, recent: { elapsedMs, processed: calls, failed, ratePerSecond, latency, histogram } };
}

/** A stage that did its work more than a minute ago. */
export function idleStage(name: string): StageSnapshot {
  const latency = { count: 0, sumMs: 0 };
  const recent = { elapsedMs: 60_000, processed: 0, failed: 0, ratePerSecond: 0, latency, histogram: [] };
  return { ...busyStage(name), recent };
}

export function snapshotOf(...stages: StageSnapshot[]): Snapshot {
  return { version: 1, stages };
}
