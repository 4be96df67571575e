import type { ProfiledCall, ProfiledStream, Trace, TraceSource } from '../../core/recording/tracer.js';
import { type CallSource, RecordedCall } from './recorded-call.js';
import { RecordedStream } from './recorded-stream.js';
import type { Recorder } from './recorder.js';
import type { StageRecord } from './stage-record.js';

/** Takes what happens at one place in the user's code to its stage's record. */
export class StageTrace implements Trace, CallSource {
  readonly recorder: Recorder;
  /** The probe's readings are of the profile's clock. They are not if its latency goes to another registry. */
  readonly sharesClock: boolean;
  readonly #source: TraceSource;
  #record: StageRecord | undefined = undefined;

  constructor(recorder: Recorder, source: TraceSource) {
    this.recorder = recorder;
    this.sharesClock = (source.latency ?? source.stage).timeline === recorder.stopwatch.timeline;
    this.#source = source;
  }

  /** Made at first use, so that idle stages take up none of the profile's room. */
  get record(): StageRecord {
    return (this.#record ??= this.recorder.recordOf(this.#source.stage));
  }

  open(reading: number): ProfiledCall {
    const { stopwatch } = this.recorder;
    return new RecordedCall(this, this.sharesClock && !Number.isNaN(reading) ? stopwatch.at(reading) : stopwatch.now());
  }

  openStream(): ProfiledStream {
    return new RecordedStream(this.recorder, this.record);
  }

  count(items: number, failed: boolean): void {
    if (!this.recorder.running) return;
    this.record.count(items, failed, this.recorder.stopwatch.now());
    this.recorder.follower?.noteWork();
    this.recorder.afterWork?.();
  }

  time(ms: number): void {
    if (this.recorder.running) this.callEnded(1, false, ms, this.recorder.stopwatch.now());
  }

  /** Calls stand in for a meter that the stage lacks, but never add to one that another place feeds. */
  callEnded(items: number, failed: boolean, ms: number, now: number): void {
    const { stage, throughput, latency } = this.#source;
    const { record } = this;
    if (throughput !== undefined || stage.throughput === undefined) record.count(items, failed, now);
    if (latency !== undefined || stage.latency === undefined) record.durations.record(ms);
    this.recorder.afterWork?.();
  }
}
