import { isMainThread, threadId } from 'node:worker_threads';
import { recordProfile } from '../../profile/record-profile.js';
import { registry, tableOf, type TrackerRegistry } from '../../registry/tracker-registry.js';
import { readStatus, type StatusReading } from '../../status/read-status.js';
import type { RunSettings } from '../checkpoint.js';
import { CheckpointFile } from './checkpoint-file.js';
import { measureStreams } from './measure-streams.js';
import { otherVersion } from './other-version.js';
import { SaveSchedule } from './save-schedule.js';
import { StreamStages } from './stream-stages.js';
import { WorkerSaves } from './worker-saves.js';

/** How often a thread looks whether it is time to save. A worker's parent may be waiting for it. */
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
  const workers = new WorkerSaves(() => {
    save(false);
  });
  const saveIfDue = (): void => {
    if (workers.isWanted() || schedule.isDue()) save(false);
  };
  const timer = setInterval(saveIfDue, POLL_MS).unref();
  const running = recordProfile([tableOf(registry), tableOf(streams.registry)], () => {
    workers.markUnsaved();
    saveIfDue();
  });

  function save(final: boolean): void {
    schedule.save(() => {
      const profile = streams.asPipelines(running.read());
      const version = otherVersion();
      if (!isMainThread && profile.stages.length === 0 && version === undefined) return;
      const wanted = file.write({
        pid: process.pid,
        threadId,
        script: process.argv[1],
        startedAt,
        savedAt: epochNow(),
        final,
        unsavedWorkers: final ? workers.unsaved() : [],
        otherVersion: version,
        profile,
        status: settings.live ? readBoth(registry, streams.registry) : undefined,
      });
      if (wanted) return;
      // The command has ended, and this process lives on.
      timer.close();
      running.stop();
    });
    workers.markSaved();
  }

  aroundExit(() => {
    if (isMainThread) workers.awaitAll();
    save(true);
  });
  if (settings.streams) measureStreams(streams);
}

/**
 * Calls `action` after the program's exit listeners, which may send a last batch. It calls it before them too, since
 * one of them may call `process.exit`, which ends the process there and then.
 */
function aroundExit(action: () => void): void {
  const emit = Reflect.get(process, 'emit') as (...args: unknown[]) => boolean;
  const value = function (this: unknown, ...args: unknown[]): boolean {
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
