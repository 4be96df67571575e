import { type INestApplication, Logger, Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { registry, type Report } from 'sinkmeter';

/** A module class with this metadata. */
export function moduleOf(metadata: ModuleMetadata) {
  @Module(metadata)
  class TestModule {}
  return TestModule;
}

/** A logger for Nest that keeps what sinkmeter sends it. */
export function createNestLogger() {
  const lines: string[] = [];
  const warnings: string[] = [];
  const keepIn = (list: string[]) => (line: string, context?: string) => {
    if (context === 'Sinkmeter') list.push(line);
  };
  return { lines, warnings, log: keepIn(lines), warn: keepIn(warnings), error() {} };
}

/** Real apps on the default registry and a manual clock. Call it once in a test file: it cleans up after each test. */
export function useNestRig() {
  const apps: INestApplication[] = [];
  let stopListening: () => void;
  const rig = {
    clock: { ms: 0 },
    logger: createNestLogger(),
    /** The lines of the logger that `configureLogger` sets. */
    outside: [] as string[],
    /** Gives the registry a logger, as a program may do before it creates an app. */
    configureLogger() {
      const keep = (line: string) => rig.outside.push(line);
      registry.configure({ logger: { info: keep, warn: keep } });
    },
    reports: [] as Report[],
    /** The name, kind and count of each final report. */
    finals: () =>
      rig.reports.filter(({ reason }) => reason === 'final').map(({ name, kind, run }) => [name, kind, run.count]),
    async create(metadata: ModuleMetadata) {
      const app = await NestFactory.create(moduleOf(metadata), { logger: rig.logger, abortOnError: false });
      apps.push(app);
      return app;
    },
    async start(metadata: ModuleMetadata) {
      return (await rig.create(metadata)).init();
    },
    async serve(metadata: ModuleMetadata) {
      const app = await rig.create(metadata);
      await app.listen(0, '127.0.0.1');
      const url = await app.getUrl();
      async function get(path: string, headers?: Record<string, string>) {
        const response = await fetch(url + path, { headers });
        return { status: response.status, body: await response.text() };
      }
      return { app, get };
    },
  };

  beforeEach(() => {
    Object.assign(rig, { clock: { ms: 0 }, logger: createNestLogger(), outside: [], reports: [] });
    registry.configure({ clock: () => rig.clock.ms, logger: undefined });
    stopListening = registry.onReport((report) => rig.reports.push(report));
  });

  afterEach(async () => {
    for (const app of apps.splice(0)) await app.close();
    stopListening();
    registry.reset();
    registry.configure({ defaults: undefined, metrics: undefined, meterProvider: undefined, maxStages: undefined });
    Logger.overrideLogger(false);
  });

  return rig;
}
