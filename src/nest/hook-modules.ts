/* eslint-disable @typescript-eslint/no-extraneous-class -- Nest knows a module by its class. */
import { Global, Module, type OnApplicationShutdown, type OnModuleInit, type Type } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { registry, TrackerRegistry } from '../registry/tracker-registry.js';
import { MeasuredApp } from './measured-app.js';

// Nest calls hooks module by module, in order of distance from the root. Version 10 shuts down from the far end and
// later ones from the near end, and among global modules the order of imports decides. So these two modules take the
// very ends of the order: whichever way Nest goes, one of them is before all others and one is after.

/** The far end, where `onModuleInit` begins. */
export class SinkmeterCoreModule {}

/** The near end. */
export class SinkmeterShutdownModule {}

/** Hears of the start from the far end, and of the shutdown from both ends. */
class EndHooks implements OnModuleInit, OnApplicationShutdown {
  readonly #app: MeasuredApp;
  #shutdowns = 0;

  constructor(app: MeasuredApp, modules: ModulesContainer) {
    this.#app = app;
    setDistance(modules, SinkmeterCoreModule, Infinity);
    setDistance(modules, SinkmeterShutdownModule, -Infinity);
  }

  onModuleInit(): void {
    this.#app.start();
  }

  onApplicationShutdown(): void {
    if (++this.#shutdowns === 2) this.#app.close();
  }
}

function setDistance(modules: ModulesContainer, type: Type, distance: number): void {
  for (const module of modules.values()) if (module.metatype === type) module.distance = distance;
}

Global()(SinkmeterCoreModule);
Module({
  providers: [
    { provide: TrackerRegistry, useValue: registry },
    {
      provide: MeasuredApp,
      inject: [ModulesContainer],
      useFactory: (modules: ModulesContainer) => new MeasuredApp(modules),
    },
    {
      provide: EndHooks,
      inject: [MeasuredApp, ModulesContainer],
      useFactory: (app: MeasuredApp, modules: ModulesContainer) => new EndHooks(app, modules),
    },
  ],
  exports: [TrackerRegistry, MeasuredApp, EndHooks],
})(SinkmeterCoreModule);

Module({
  imports: [SinkmeterCoreModule],
  // An object of its own, because Nest calls no hook on an alias.
  providers: [
    {
      provide: 'sinkmeter:shutdown',
      inject: [EndHooks],
      useFactory: (hooks: EndHooks): OnApplicationShutdown => ({
        onApplicationShutdown: hooks.onApplicationShutdown.bind(hooks),
      }),
    },
  ],
})(SinkmeterShutdownModule);
