import type { FactoryProvider, InjectionToken, ModuleMetadata, Type } from '@nestjs/common';
import type { InstrumentOptions } from '../decorators/instrument.js';
import type { LatencyTrackerOptions, ThroughputTrackerOptions } from '../registry/stage-options.js';
import type { RegistryOptions } from '../registry/tracker-registry.js';

/** Options of `SinkmeterModule.forRoot`. They apply to the default registry until the app closes. */
export interface SinkmeterModuleOptions extends RegistryOptions {
  /**
   * Where lines go for stages that have no logger of their own, or `false` for silence.
   * @default what `registry.configure` was given, or else Nest's `Logger` with the context `Sinkmeter`
   */
  logger?: RegistryOptions['logger'];
  /**
   * What to measure with no decorator. `'all'` measures the methods of the app's own providers and controllers, and logs
   * their warnings but not their reports. A list names providers, such as a library's client, and may include `'all'`.
   */
  instrument?: 'all' | readonly (InstrumentedProvider | 'all')[] | undefined;
  /** What `'all'` leaves out: classes, tokens, modules, and names such as `'Cache'` or `'Cache.get'`. */
  except?: readonly InjectionToken[] | undefined;
  /**
   * Whether the shutdown disposes of the providers that are sinks, after the HTTP server has closed and before any
   * `onApplicationShutdown` hook. Without it, a warning names each sink that nobody closed.
   * @default false
   */
  disposeSinks?: boolean | undefined;
}

/** A provider to measure. With neither `throughput` nor `latency`, both are measured. */
export interface InstrumentedProvider extends Pick<
  InstrumentOptions<never[], never, never>,
  'methods' | 'except' | 'throughput' | 'latency'
> {
  /** The provider's token. It may be in any module, exported or not. */
  token: InjectionToken;
  /**
   * The `Class` part of each stage's name, `Class.method`.
   * @default the provider's class, or its token if it has no class
   */
  name?: string | undefined;
}

/** A provider that makes the options, for `useClass` and `useExisting`. */
export interface SinkmeterOptionsFactory {
  /** Called once, when the app is created. */
  createSinkmeterOptions(): SinkmeterModuleOptions | Promise<SinkmeterModuleOptions>;
}

/** Options of `SinkmeterModule.forRootAsync`. Give one of `useFactory`, `useClass` and `useExisting`. */
export interface SinkmeterModuleAsyncOptions {
  /** The modules that export what is injected. */
  imports?: ModuleMetadata['imports'];
  /** Makes the options from the providers in `inject`. */
  useFactory?: ((...providers: never[]) => SinkmeterModuleOptions | Promise<SinkmeterModuleOptions>) | undefined;
  /** The arguments of `useFactory`. */
  inject?: FactoryProvider['inject'];
  /** A class for Nest to instantiate and ask for the options. */
  useClass?: Type<SinkmeterOptionsFactory> | undefined;
  /** The token of a provider to ask for the options. */
  useExisting?: InjectionToken<SinkmeterOptionsFactory> | undefined;
}

/** A throughput tracker and a latency tracker on one stage. Each takes the options that apply to it. */
export interface TrackerDefinition extends ThroughputTrackerOptions, LatencyTrackerOptions {
  /** The stage, and the name by which the trackers are injected. */
  name: string;
}
