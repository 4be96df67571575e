import { Global, Module } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { registry, TrackerRegistry } from '../registry/tracker-registry.js';
import { observeApp } from './app-lifecycle.js';
import { MeasuredApp } from './measured-app.js';

/** Provides what an app has once, however often it imports `SinkmeterModule`. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- Nest knows a module by its class.
export class SinkmeterCoreModule {}

Global()(SinkmeterCoreModule);
Module({
  providers: [
    { provide: TrackerRegistry, useValue: registry },
    {
      provide: MeasuredApp,
      inject: [ApplicationConfig, ModulesContainer],
      useFactory: (config: ApplicationConfig, modules: ModulesContainer) =>
        observeApp(config, () => new MeasuredApp(modules)),
    },
  ],
  exports: [TrackerRegistry, MeasuredApp],
})(SinkmeterCoreModule);
