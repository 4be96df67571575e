import { type DynamicModule, type FactoryProvider, Module, type Provider } from '@nestjs/common';
import { nextSerial } from '../options/to-settings.js';
import { hasMethods } from '../platform/value-tests.js';
import { registry, registryClasses } from '../registry/tracker-registry.js';
import { checkValue, type Rule } from '../validation/check-options.js';
import { SinkmeterCoreModule } from './core-module.js';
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
 * Measures providers with no decorator, sends reports through Nest's `Logger`, makes `TrackerRegistry` injectable, and
 * writes the final reports after the last shutdown hook.
 *
 * @example
 * imports: [SinkmeterModule.forRoot({ instrument: 'all' })]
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
    const source = useClass ?? useExisting;
    const root = rootModule(source === undefined ? inject : [source], async (app, serial, providers) => {
      const made = await (useFactory ? useFactory(...(providers as never[])) : ask(providers[0]));
      app.configure(checkRootOptions(where, made), serial);
    });
    return { ...root, imports, providers: [...root.providers, ...(useClass ? [useClass] : [])] };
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
      providers: [...providers, serialProvider(serial)],
      exports: providers.map(({ provide }) => provide),
    };
  }
}

Module({ imports: [SinkmeterCoreModule] })(SinkmeterModule);

function rootModule(
  inject: NonNullable<FactoryProvider['inject']>,
  configure: (app: MeasuredApp, serial: number, providers: unknown[]) => unknown,
): DynamicModule & { providers: Provider[] } {
  const serial = nextSerial();
  const tokens = [...registryClasses];
  const useFactory = (app: MeasuredApp, ...providers: unknown[]): unknown => configure(app, serial, providers);
  return {
    module: SinkmeterModule,
    global: true,
    providers: [
      { provide: 'sinkmeter:options', inject: [MeasuredApp, ...inject], useFactory },
      ...tokens.map((provide) => ({ provide, useValue: registry })),
      serialProvider(serial),
    ],
    exports: tokens,
  };
}

/** Makes each call's module differ. Nest 10 merges dynamic modules whose JSON is the same, whatever their closures hold. */
function serialProvider(serial: number): Provider {
  return { provide: 'sinkmeter:serial', useValue: serial };
}
