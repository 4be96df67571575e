import type { LatencyFigures } from '../core/meters/report.js';

/** Where the time went between `startProfile()` and `stop()`. It is plain JSON, and covers that period only. */
export interface Profile {
  version: 1;
  /** The length of the period, by the registry's clock. */
  wallMs: number;
  /** The part of `wallMs` during which any stage was at work. */
  measuredMs: number;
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
  /** One sentence for people. */
  text: string;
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
  calls: number;
}

/** Two stream monitors with no other between them. Elements pass from the first to the second. */
export interface ProfileLink {
  from: string;
  to: string;
}
