import { isMainThread, threadId } from 'node:worker_threads';
import type { Method } from '../../platform/method.js';
import { recordProfile } from '../../profile/record-profile.js';
import { foundLines } from '../../profile/report/hotspot-wording.js';
import { registry, tableOf, type TrackerRegistry } from '../../registry/tracker-registry.js';
import { readStatus, type StatusReading } from '../../status/read-status.js';
import type { RunSettings } from '../checkpoint.js';
import { isLauncher } from '../run/scripts.js';
import { CheckpointFile } from './checkpoint-file.js';
import { measureStreams } from './measure-streams.js';
import { trackNodeOptionsLosses } from './node-options-losses.js';
import { otherVersion } from './other-version.js';
import { SaveSchedule } from './save-schedule.js';
import { StreamStages } from './stream-stages.js';
import { UnsavedWorkers } from './unsaved-workers.js';

/** How often a thread looks whether it is time to save. A worker may be stopped as soon as it is idle. */
const POLL_MS = isMainThread ? 100 : 20;

// The program may put fake timers in its place.
const { now: epochNow } = Date;

/**
 * Profiles this thread from now on, and saves checkpoints. It listens for no signal: a listener would keep a busy
 * program from ending, and would change what libraries do that count the listeners.
 */
export function profileThread(settings: RunSettings): void {
  const startedAt = performance.timeOrigin + performance.now();
  const file = new CheckpointFile(settings, startedAt);
  const schedule = new SaveSchedule();
  const streams = new StreamStages();
  const unsaved = new UnsavedWorkers();
  const nodeOptions = trackNodeOptionsLosses(settings.preloadFlag);
  const saveIfDue = (): void => {
    if (unsaved.includesThisThread ? schedule.isAffordable() : schedule.isDue()) save(false);
  };
  const timer = setInterval(saveIfDue, POLL_MS).unref();
  const afterWork = (): void => {
    unsaved.includesThisThread = true;
    saveIfDue();
  };
  const folder = isLauncher(process.argv[1]) ? undefined : settings.hotspotsFrom;
  const hotspots = folder === undefined ? undefined : { folder, afterSlice: save.bind(undefined, false) };
  const running = recordProfile([tableOf(registry), tableOf(streams.registry)], afterWork, undefined, hotspots);

  function save(final: boolean): void {
    schedule.save(() => {
      const profile = streams.asPipelines(running.read());
      const version = otherVersion();
      if (!isMainThread && profile.stages.length === 0 && !foundLines(profile) && version === undefined) return;
      const wanted = file.write({
        pid: process.pid,
        threadId,
        script: process.argv[1],
        startedAt,
        savedAt: epochNow(),
        final,
        unsavedWorkers: final ? unsaved.threadIds() : [],
        otherVersion: version,
        nodeOptions,
        profile,
        status: settings.live ? readBoth(registry, streams.registry) : undefined,
      });
      unsaved.includesThisThread = false;
      if (wanted) return;
      // The command has ended, and this process lives on.
      timer.close();
      running.stop();
    });
  }

  aroundExit(() => {
    running.stopSampling();
    save(true);
  });
  if (settings.streams) measureStreams(streams);
}

/**
 * Calls `action` after the program's exit listeners, which may send a last batch. It calls it before them too, since
 * one of them may call `process.exit`, which ends the process there and then.
 */
function aroundExit(action: () => void): void {
  const own = Reflect.getOwnPropertyDescriptor(process, 'emit')?.value as Method | undefined;
  const value = function (this: unknown, ...args: unknown[]): unknown {
    // Looked up at each call, because `domain` and tracing libraries replace the inherited method later.
    const emit = own ?? (Reflect.get(Object.getPrototypeOf(process) as object, 'emit') as Method);
    if (args[0] !== 'exit') return emit.apply(this, args);
    action();
    try {
      return emit.apply(this, args);
    } finally {
      action();
    }
  };
  Reflect.defineProperty(process, 'emit', { value, writable: true, configurable: true });
}

function readBoth(first: TrackerRegistry, second: TrackerRegistry): StatusReading {
  const { snapshot, progress } = readStatus(first);
  const others = second.snapshot().stages.filter(({ name }) => !snapshot.stages.some((each) => each.name === name));
  return { snapshot: { ...snapshot, stages: [...snapshot.stages, ...others] }, progress };
}
