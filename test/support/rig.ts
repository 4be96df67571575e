import { type Report, type RegistryOptions, TrackerRegistry } from 'sinkmeter';

/** A registry on a manual clock, with all that it logs and reports kept for the test to read. */
export function createRig(options: RegistryOptions = {}) {
  const clock = {
    ms: 0,
    advance(ms: number) {
      clock.ms += ms;
    },
  };
  const lines: string[] = [];
  const warnings: string[] = [];
  const reports: Report[] = [];
  const logger = { info: (line: string) => void lines.push(line), warn: (line: string) => void warnings.push(line) };
  const registry = new TrackerRegistry({ clock: () => clock.ms, logger, ...options });
  registry.onReport((report) => reports.push(report));
  return {
    clock,
    registry,
    logger,
    lines,
    warnings,
    reports,
    items: (name: string) => registry.get(name)?.throughput,
    latency: (name: string) => registry.get(name)?.latency,
  };
}

/** A promise with its two ends exposed. */
export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((...ends) => ([resolve, reject] = ends));
  return { promise, resolve, reject };
}

/** Lets all promise reactions that are due run. */
export function settled() {
  return new Promise((resolve) => setImmediate(resolve));
}
