import type { CriticalPath } from '../profile.js';

/** All that a verdict goes by. It is plain JSON, so that a test can write it down and a benchmark can replay it. */
export interface Figures {
  readonly wallMs: number;
  /** The time in which any stage had a call in progress. */
  readonly measuredMs: number;
  readonly stages: readonly StageFigures[];
  /** Absent where the event loop was not followed, as with a registry that has its own clock. */
  readonly loop?: LoopFigures;
}

/** What the starts and ends of a stage's calls show. A call's own time is the part that it spent in no stage below. */
export interface StageFigures {
  readonly name: string;
  readonly calls: number;
  readonly endedCalls: number;
  readonly callsInProgress: number;
  readonly peakCalls: number;
  /** The wall time in which it had a call in progress. */
  readonly activeMs: number;
  /** The wall time in which it had a call in its own time. */
  readonly selfMs: number;
  /** The own times of all its calls, added up. */
  readonly summedOwnMs: number;
  /** The shortest own time of a call that ended, or 0 if none did. */
  readonly fastestOwnMs: number;
  readonly pairs: readonly PairFigures[];
  readonly crowding?: CrowdingFigures;
  /** Its calls give lazy results, such as generators. */
  readonly isLazy: boolean;
  readonly callers: readonly string[];
  readonly stream?: StreamFigures;
  readonly loop?: AccountFigures;
}

/** The line through the logarithms of a call's own time and of the calls that were in progress when it began. */
export interface CrowdingFigures {
  readonly slope: number;
  readonly standardError: number;
}

/** When a stage's calls ended, compared with those of one other stage. */
export interface PairFigures {
  readonly other: string;
  readonly ends: number;
  /** For each end, the time since the last end of either stage, added up. */
  readonly gapsMs: number;
  /** How much longer than its fastest were the calls that ended just after one of the other's, added up. */
  readonly delayMs: number;
}

/** What a stream monitor saw of the steps on either side of it. */
export interface StreamFigures {
  /** The monitors just upstream. */
  readonly feeders: readonly string[];
  /** The wall time for which upstream was free to work on an element. */
  readonly openMs: number;
  /** The wall time for which downstream had room, and for which it had none. */
  readonly wantedMs: number;
  readonly unwantedMs: number;
  /** The unmeasured code that ran after it had asked for an element, and after it had given one. */
  readonly upstreamComputingMs: number;
  readonly downstreamComputingMs: number;
  /** There was one stream at a time, whose flow finished each element before it took the next. */
  readonly isSerial: boolean;
  /** When its last stream ended, or the end of the profile if one was still running. */
  readonly endedAt: number;
}

/** What the event loop shows of a stage, or of the code outside all stages, whether on the critical path or not. */
export interface AccountFigures {
  /** How long its code held the thread. */
  readonly threadMs: number;
  /** The waits that it started, without the time in any queue that could be seen. */
  readonly waitMs: number;
  readonly waits: number;
  /** The waits that began when another of its waits had just ended. */
  readonly backToBackWaits: number;
  /** Something was seen to wait for its calls, by promise or by callback. */
  readonly isWaitedFor: boolean;
  /** Its calls end by callback, or are the work of a stream. */
  readonly callsBack: boolean;
  /** How many of its calls were in progress at the end of the turn in which the first began. */
  readonly firstBurst: number;
  /** Its waits end at a fixed pace, as those of a rate limiter or a schedule do. */
  readonly keepsPace: boolean;
  /** How many of its latest timers had the same length. */
  readonly sameTimers: number;
}

/** What following the event loop gave. */
export interface LoopFigures {
  readonly threadMs: number;
  readonly gcMs: number;
  readonly outside: AccountFigures;
  /** The one chain that decided when the run ended. */
  readonly run: PathFigures;
  /** That chain waited for a socket to bring work, or for an interval. */
  readonly runWasFed: boolean;
  /** The chains of the calls that requests and messages led to, and of those that an interval led to. */
  readonly requests: ServedFigures;
  readonly ticks: ServedFigures;
  readonly intervalGoesOn: boolean;
  /** The code that asked for the profile had nothing to do with the work, as with a signal's handler. */
  readonly readByBystander: boolean;
  /** The profile was stopped as the last call ended, or by the socket that had brought the work. */
  readonly endedWithWork: boolean;
  /** `run` is the chain of the code that asked for the profile, so any call still in progress was not waited for. */
  readonly runHasFinished: boolean;
}

/** The calls for work that arrived from outside. */
export interface ServedFigures {
  readonly path: PathFigures;
  readonly arrivals: number;
  /** Where the work came from: HTTP requests, several sockets, a listener on one source, or a loop that reads one. */
  readonly source: 'http' | 'sockets' | 'listener' | 'loop';
  /** The time of the outermost calls that nothing from outside led to. */
  readonly otherMs: number;
}

export interface PathFigures {
  readonly criticalPath: CriticalPath;
  /** In the order of the profile's stages. */
  readonly stages: readonly PathPart[];
  readonly outside: PathPart;
}

/** One account's part of a critical path, and how much shorter the path would be with that part halved, or free. */
export interface PathPart {
  readonly computingMs: number;
  readonly waitingMs: number;
  readonly halvedMs: number;
  readonly freeMs: number;
}
