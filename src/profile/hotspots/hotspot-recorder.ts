import { relative } from 'node:path';
import { type CancelTimer, unnoticedAfter } from '../../platform/background-timer.js';
import type { Recorder } from '../recording/recorder.js';
import { entryScript } from './code-owner.js';
import { CpuSampler } from './cpu-sampler.js';
import { sampleClock } from './sample-clock.js';
import { Scripts } from './scripts.js';
import { Sites } from './sites.js';
import { sliceLengthMs } from './slice-length.js';
import { StageLog } from './stage-log.js';
import { Tally } from './tally.js';
import { type Findings, toHotspots } from './to-hotspots.js';
import { WaitFollower } from './wait-follower.js';

/** The time between samples. A short run needs them often, and a longer one is spared half their cost. */
const [FIRST_INTERVAL_MS, LATER_INTERVAL_MS] = [1, 2];

/** How hotspots are to be found. */
export interface HotspotSettings {
  /** What paths are relative to. The default is the working folder. */
  readonly folder?: string;
  /** Called when the hotspots have been brought up to date. It must not throw. */
  readonly afterSlice?: () => void;
}

/** What a recorder has so far. */
export interface HotspotReading {
  /** Absent until the first slice has been read. */
  readonly findings: Findings | undefined;
  /** How long the slice under way has lasted. The findings leave it out. */
  readonly unreadMs: number;
  /** Sentences about what else they lack. */
  readonly notes: readonly string[];
}

/** Starts finding hotspots, or gives a sentence that says why it cannot. */
export function startHotspots(settings: HotspotSettings): HotspotRecorder | string {
  try {
    return new HotspotRecorder(settings);
  } catch (error) {
    return `There are no hotspots, because V8's sampler cannot be used here: ${(error as Error).message.replace(/\.$/, '')}.`;
  }
}

/** Runs V8's sampler and follows waits. It reads and restarts the sampler in slices, which bounds the memory. */
export class HotspotRecorder {
  readonly #folder: string;
  readonly #afterSlice: (() => void) | undefined;
  readonly #startedAt = sampleClock();
  readonly #scripts = new Scripts(entryScript());
  readonly #tally = new Tally(this.#scripts);
  readonly #sampler = new CpuSampler();
  readonly #stages: StageLog;
  readonly #waits: WaitFollower;
  #state: 'sampling' | 'reading' | 'stopped' = 'sampling';
  #recorder: Recorder | undefined = undefined;
  #stageChangedAt = 0;
  #sliceBeganAt = 0;
  #sliceEndsAt = Infinity;
  #cancelTimer: CancelTimer | undefined = undefined;
  #findings: Findings | undefined = undefined;
  #fault: string | undefined = undefined;

  /**
   * Starts the sampler, which takes a moment. So make this before the profile's recorder.
   * @throws if this Node has no inspector, or does not allow it.
   */
  constructor({ folder = process.cwd(), afterSlice }: HotspotSettings) {
    this.#folder = folder;
    this.#afterSlice = afterSlice;
    this.#stages = new StageLog(this.#startedAt);
    this.#waits = new WaitFollower({
      sites: new Sites(this.#scripts),
      now: sampleClock,
      runningStage: () => this.#recorder?.runningStage,
      poll: (now) => {
        if (now >= this.#sliceEndsAt) this.flush();
      },
    });
    this.#beginSlice(sampleClock());
  }

  /** Starts to follow waits and stages. */
  follow(recorder: Recorder): void {
    const origin = sampleClock() - recorder.stopwatch.now();
    this.#recorder = recorder;
    recorder.onStageChange = (stage, now): void => {
      this.#stageChangedAt = origin + now;
      this.#stages.change(stage, origin + now);
    };
    recorder.contexts.listener = this.#waits;
  }

  /** Lets a slice end in a program that makes calls but never gives the event loop a turn. */
  afterCall(): void {
    if (this.#stageChangedAt >= this.#sliceEndsAt) this.flush();
  }

  read(): HotspotReading {
    const { badMap } = this.#scripts;
    const notes = [
      badMap &&
        `The lines given for ${relative(this.#folder, badMap.path)} are those of its compiled code, because its source map ${badMap.reason}.`,
      this.#fault && `The hotspots leave out the end of the run, because sampling failed: ${this.#fault}.`,
    ].filter((note): note is string => Boolean(note));
    const unreadMs = this.#state === 'stopped' ? 0 : sampleClock() - this.#sliceBeganAt;
    return { findings: this.#findings, unreadMs, notes };
  }

  /** Reads the slice under way, and goes on with a new one. */
  flush(): void {
    if (this.#state !== 'sampling') return;
    this.#recorder?.contexts.run(undefined, () => {
      this.#endSlice(true);
      this.#afterSlice?.();
    });
  }

  /** Reads the last slice, and leaves nothing on. */
  stop(): void {
    this.#endSlice(false);
  }

  #beginSlice(costFrom: number): void {
    this.#sampler.start(this.#findings === undefined ? FIRST_INTERVAL_MS : LATER_INTERVAL_MS);
    const now = sampleClock();
    const lengthMs = sliceLengthMs(now - costFrom, now - this.#startedAt);
    this.#sliceBeganAt = now;
    this.#sliceEndsAt = now + lengthMs;
    this.#cancelTimer = unnoticedAfter(lengthMs, this.flush.bind(this));
    this.#state = 'sampling';
  }

  /** It never throws, because it runs inside the program's own code. */
  #endSlice(goesOn: boolean): void {
    if (this.#state !== 'sampling') return;
    this.#state = 'reading';
    try {
      const beganAt = sampleClock();
      this.#cancelTimer?.();
      const cpu = this.#sampler.stop();
      if (!goesOn) this.#waits.settleTurn();
      const { log, marks } = this.#waits;
      const stages = this.#stages.take(beganAt);
      this.#tally.add({ cpu, turns: log.turns, stages, libraryCalls: marks.libraryCalls.splice(0) });
      this.#tally.settle(log.takeSettled());
      this.#findings = toHotspots(this.#tally.read(log.turns), this.#tally.samples, this.#folder);
      if (goesOn) {
        this.#beginSlice(beganAt);
        return;
      }
      this.#sampler.release();
    } catch (error) {
      this.#fault = (error as Error).message;
    }
    this.#state = 'stopped';
    this.#sliceEndsAt = Infinity;
    if (this.#recorder) this.#recorder.onStageChange = this.#recorder.contexts.listener = undefined;
  }
}
