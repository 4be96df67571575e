import { type DynamicModule, type FactoryProvider, Module, type Provider } from '@nestjs/common';
import { nextSerial } from '../options/to-settings.js';
import { hasMethods } from '../platform/value-tests.js';
import { registry, registryClasses } from '../registry/tracker-registry.js';
import { checkValue, type Rule } from '../validation/check-options.js';
import { SinkmeterCoreModule, SinkmeterShutdownModule } from './hook-modules.js';
import { MeasuredApp } from './measured-app.js';
import type {
  SinkmeterModuleAsyncOptions,
  SinkmeterModuleOptions,
  SinkmeterOptionsFactory,
  TrackerDefinition,
} from './module-options.js';
import { checkAsyncOptions, checkRootOptions, checkTrackers } from './module-rules.js';
import { getLatencyTrackerToken, getThroughputTrackerToken } from './tracker-tokens.js';

const AN_OPTIONS_FACTORY: Rule = {
  expected: 'an object with createSinkmeterOptions()',
  accepts: (value) => hasMethods(value, 'createSinkmeterOptions'),
};

/**
 * Sends reports through Nest's `Logger`, makes `TrackerRegistry` injectable, and writes the final reports after all
 * other shutdown hooks.
 *
 * @example
 * imports: [SinkmeterModule.forRoot({ metrics: 'all' })]
 */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- Nest knows a module by its class.
export class SinkmeterModule {
  /** Configures the default registry until the app closes. Import it in the root module. */
  static forRoot(options?: SinkmeterModuleOptions): DynamicModule {
    const checked = checkRootOptions('SinkmeterModule.forRoot', options);
    return rootModule([], (app, serial) => {
      app.configure(checked, serial);
    });
  }

  /** As `forRoot`, with options that come from other providers. */
  static forRootAsync(options: SinkmeterModuleAsyncOptions): DynamicModule {
    const where = 'SinkmeterModule.forRootAsync';
    const { imports = [], inject = [], useFactory, useClass, useExisting } = checkAsyncOptions(where, options);
    const ask = (source: unknown): ReturnType<SinkmeterOptionsFactory['createSinkmeterOptions']> => {
      checkValue(where, useClass ? 'an instance of useClass' : 'useExisting', source, AN_OPTIONS_FACTORY);
      return (source as SinkmeterOptionsFactory).createSinkmeterOptions();
    };
    const root = rootModule(useFactory ? inject : [(useClass ?? useExisting)!], async (app, serial, providers) => {
      try {
        const made = await (useFactory ? useFactory(...(providers as never[])) : ask(providers[0]));
        app.configure(checkRootOptions(where, made), serial);
      } catch (error) {
        // No one closes an app that was not created.
        app.close();
        throw error;
      }
    });
    return { ...root, imports, providers: [...root.providers!, ...(useClass ? [useClass] : [])] };
  }

  /** Declares trackers for `@InjectThroughputTracker(name)` and `@InjectLatencyTracker(name)` in the importing module. */
  static forFeature(trackers: readonly TrackerDefinition[]): DynamicModule {
    const serial = nextSerial();
    const providers = checkTrackers('SinkmeterModule.forFeature', trackers).flatMap((definition): FactoryProvider[] => [
      {
        provide: getThroughputTrackerToken(definition.name),
        inject: [MeasuredApp],
        useFactory: (app: MeasuredApp) => app.trackers.throughput(definition, serial),
      },
      {
        provide: getLatencyTrackerToken(definition.name),
        inject: [MeasuredApp],
        useFactory: (app: MeasuredApp) => app.trackers.latency(definition, serial),
      },
    ]);
    return {
      module: SinkmeterModule,
      providers: [...providers, distinction(serial)],
      exports: providers.map(({ provide }) => provide),
    };
  }
}

Module({ imports: [SinkmeterCoreModule, SinkmeterShutdownModule] })(SinkmeterModule);

function rootModule(
  inject: NonNullable<FactoryProvider['inject']>,
  configure: (app: MeasuredApp, serial: number, providers: unknown[]) => unknown,
): DynamicModule {
  const serial = nextSerial();
  const tokens = [...registryClasses];
  const useFactory = (app: MeasuredApp, ...providers: unknown[]): unknown => configure(app, serial, providers);
  return {
    module: SinkmeterModule,
    global: true,
    providers: [
      { provide: 'sinkmeter:options', inject: [MeasuredApp, ...inject], useFactory },
      ...tokens.map((provide) => ({ provide, useValue: registry })),
      distinction(serial),
    ],
    exports: tokens,
  };
}

/** Nest 10 takes two dynamic modules for one if they look alike as JSON, where options in a closure do not show. */
function distinction(serial: number): Provider {
  return { provide: 'sinkmeter:serial', useValue: serial };
}
