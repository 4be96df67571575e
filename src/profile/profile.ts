import type { LatencyFigures } from '../core/meters/report.js';

/**
 * Where the time went between `startProfile()` and `stop()`. It is plain JSON, and covers that period only.
 *
 * Thread time and the critical path are absent from a profile of a registry with its own clock, and from one that an
 * earlier release stored.
 */
export interface Profile {
  version: 1;
  /** The length of the period, by the registry's clock. */
  wallMs: number;
  /** The part of `wallMs` during which any stage was at work. */
  measuredMs: number;
  /** The part of `wallMs` during which the thread was busy, in stages or not. */
  threadMs?: number;
  /** The part of `threadMs` that went to garbage collection. No stage's `threadMs` includes it. */
  gcMs?: number;
  /** What the stages' `criticalMs` are parts of. */
  criticalPath?: CriticalPath;
  /** The stage to fix, if one stands out. */
  bottleneck?: string;
  verdict: Verdict;
  /** The length of each slot of a stage's `timeline`. The last slot ends with the period. */
  slotMs: number;
  /** The stages that did anything, in the order in which they began, but each monitor after those that feed it. */
  stages: ProfileStage[];
  /** Which stage called which. */
  edges: ProfileEdge[];
  /** Which stream monitor feeds which. */
  links: ProfileLink[];
  /** The lines of the program's own code that took the most time, the most first. There are at most 50. */
  hotspots?: Hotspot[];
  /** What the hotspots were found from. */
  sampling?: Sampling;
  /** The profiles of other threads and processes. Only the file that `sinkmeter run` writes has them. */
  others?: OtherProfile[];
  /** What the figures lack, such as the end of a process that was killed. */
  notes?: string[];
  /** How long the whole command took, with every process in it. Only `sinkmeter run` writes this. */
  commandMs?: number;
}

/**
 * The chain of work and waits that decided how long things took. The stages' `criticalMs` and the three parts here add
 * up to `totalMs`.
 */
export interface CriticalPath {
  /**
   * - `run`: the one chain that decided when the run ended.
   * - `call`: the chains of all outermost calls, added up. This is for a service, whose work arrives from outside.
   */
  of: 'run' | 'call';
  /** The length of the chain, or of all the chains. A stage's critical share is its `criticalMs` over this. */
  totalMs: number;
  /** The thread ran code that belongs to no stage. */
  outsideComputingMs: number;
  /** The chain waited for something that no stage had started. */
  outsideWaitingMs: number;
  /** The thread collected garbage. */
  gcMs: number;
}

/** A line of the program's own code, with the time that it took and that the libraries which it called took. */
export interface Hotspot {
  /** The name of the function that the line is in. */
  function: string;
  /** The path of the file, relative to the working folder and through source maps. */
  file: string;
  line: number;
  /** Set where the exact line could not be told. The time is then somewhere from `line` to this one. */
  lastLine?: number;
  /** The stage in which most of its time was spent. */
  stage?: string;
  /** How long it held the thread. A blocking call counts here. */
  computingMs: number;
  /** How long the thread slept until a wait of this line ended. */
  waitingMs: number;
  /** How often it waited. This is an estimate where the waits were sampled. */
  waits: number;
  /** Set if each of its waits began only after the one before had ended. */
  oneAtATime?: boolean;
  /** The package, or the module of Node, that had most of its time. */
  library?: string;
}

/** The samples behind a profile's hotspots. */
export interface Sampling {
  samples: number;
  /** The time that they cover, less what profiling took. A hotspot's share is its part of this. */
  totalMs: number;
  /** The thread ran code that no line of the program can be charged for, as when it loads modules. */
  noLineComputingMs: number;
  /** The thread slept, and no line is known to have waited for what woke it. */
  noLineWaitingMs: number;
}

/** The profile of a child process, or of the worker threads that ran one script. */
export interface OtherProfile {
  kind: 'process' | 'worker';
  /** What ran there, such as the script's name. */
  name: string;
  /** How many processes or threads are added up in `profile`. */
  count: number;
  profile: Profile;
}

/** What a profile concludes. */
export interface Verdict {
  /**
   * - `stage`: one stage stands out, and `bottleneck` names it.
   * - `segment`: the slow part is a stretch of a stream that no stage measures.
   * - `outside`: most of the time is outside any stage.
   * - `even`: no stage stands out.
   * - `empty`: no stage did anything.
   */
  kind: 'stage' | 'segment' | 'outside' | 'even' | 'empty';
  /** The conclusion in a few sentences, for people. */
  text: string;
  /**
   * Why the bottleneck is slow.
   * - `computing`: its code holds the thread.
   * - `waiting`: it waits for a timer, for I/O or for another thread.
   * - `concurrency`: it takes a limited number of calls at once, and more work was queued.
   */
  cause?: 'computing' | 'waiting' | 'concurrency';
  /** The predicted shares of the run, or of a call, that fixing the bottleneck saves. Each is from 0 to 1. */
  gain?: { of: 'run' | 'call'; ifHalved: number; ifFree: number };
  /** The stage that limits once the bottleneck is fixed. */
  next?: string;
  /** Where no stage can be named with confidence: those that could be the bottleneck, likeliest first. */
  candidates?: string[];
  /**
   * Where the program keeps up with a feed or a schedule, so that no stage shortens the run: how many times its present
   * work the busiest stage could take.
   */
  headroom?: number;
  /** For a `segment`: the monitor in front of it, unless it starts at the source. */
  after?: string;
  /** For a `segment`: the monitor behind it, unless it reaches the destination. */
  before?: string;
}

/** One stage's figures in a profile. */
export interface ProfileStage {
  name: string;
  /** The calls that began. For a stream monitor, the elements that entered it. */
  calls: number;
  /** The wall time during which at least one call was in progress and not waiting on a stage below it. */
  selfMs: number;
  /** The wall time during which at least one call was in progress. */
  totalMs: number;
  /** How long the stage's own code held the thread, after its awaits too. */
  threadMs?: number;
  /** The stage's part of the profile's `criticalPath`. It is the sum of the next two. */
  criticalMs?: number;
  /** The critical time in which the stage's code held the thread. */
  criticalComputingMs?: number;
  /** The critical time in which the stage waited for a timer, for I/O or for another thread. */
  criticalWaitingMs?: number;
  /** The most calls in progress at once. */
  peakCalls?: number;
  /** The mean number of calls in progress during `totalMs`. */
  meanCalls?: number;
  /** The items that were processed. Where a stage measures only latency, each call is one. */
  items: number;
  /** What the stage calls its items. */
  itemsName: string;
  /** The items that failed. */
  failed: number;
  /** `items` for each second of the profile's `wallMs`. */
  ratePerSecond: number;
  /** The durations of the calls that ended, with the time of the stages below. */
  latency: LatencyFigures;
  /** How many calls took each duration, to within 1%, shortest first. */
  histogram: [ms: number, count: number][];
  /** The items processed in each slot of `slotMs`. */
  timeline: number[];
  /** Only for a stream monitor. */
  stream?: StreamTimes;
}

/** How a stream monitor's time divides. Each part's share is its part of the three together. */
export interface StreamTimes {
  /** Waiting for upstream to give an element. */
  starvedMs: number;
  /** Working on elements. Only a monitor around a flow is ever busy. */
  busyMs: number;
  /** Waiting for downstream to take an element. */
  heldBackMs: number;
}

/** The calls that one stage made to another, or to itself. */
export interface ProfileEdge {
  from: string;
  to: string;
  /** The calls that began. */
  calls: number;
  /** The calls that ended, whether they failed or not. */
  ended?: number;
  /** The calls that failed. */
  failed?: number;
  /** The durations of the calls that ended, added up. */
  sumMs?: number;
}

/** Two stream monitors with no other between them. Elements pass from the first to the second. */
export interface ProfileLink {
  from: string;
  to: string;
}
