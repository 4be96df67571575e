import type { InjectionToken } from '@nestjs/common';
import { METHOD_RULES, OBJECT_RULES } from '../decorators/decorator-rules.js';
import { TRACKER_RULES } from '../options/option-rules.js';
import { REGISTRY_RULES, type RegistryOptions } from '../registry/tracker-registry.js';
import { checkOptions, checkValue, type Rule, type Rules } from '../validation/check-options.js';
import { A_BOOLEAN, A_FUNCTION, A_NAME, AN_OBJECT, either, oneOf } from '../validation/value-rules.js';
import type {
  InstrumentedProvider,
  SinkmeterModuleAsyncOptions,
  SinkmeterModuleOptions,
  TrackerDefinition,
} from './module-options.js';

const A_LIST: Rule = { expected: 'a list', accepts: Array.isArray };

const A_TOKEN: Rule = {
  expected: 'a class, a string or a symbol',
  accepts: (value) => ['function', 'string', 'symbol'].includes(typeof value),
};

const PROVIDER_RULES: Rules = {
  token: A_TOKEN,
  name: A_NAME,
  ...Object.fromEntries(Object.entries(OBJECT_RULES).filter(([key]) => key === 'methods' || key === 'except')),
  throughput: AN_OBJECT,
  latency: AN_OBJECT,
};

const SOURCE_RULES: Rules = { useFactory: A_FUNCTION, useClass: A_FUNCTION, useExisting: A_TOKEN };

const ROOT_RULES: Rules = {
  ...REGISTRY_RULES,
  instrument: either(A_LIST, oneOf('all')),
  except: A_LIST,
  disposeSinks: A_BOOLEAN,
};

/** The checked options of one `forRoot`. */
export interface RootOptions {
  readonly registryOptions: RegistryOptions;
  /** The providers that `instrument` names. */
  readonly providers: readonly InstrumentedProvider[];
  /** Whether `instrument` is or includes `'all'`. */
  readonly all: boolean;
  readonly except: readonly InjectionToken[];
  readonly disposeSinks: boolean | undefined;
}

/** Checks the options of `forRoot`, or those that a source of `forRootAsync` gave. */
export function checkRootOptions(where: string, options: SinkmeterModuleOptions | undefined): RootOptions {
  const { instrument = [], except = [], disposeSinks, ...registryOptions } = checkOptions(where, options, ROOT_RULES);
  const entries = instrument === 'all' ? ['all' as const] : instrument;
  const providers = Array.from(entries, (entry, index) =>
    entry === 'all' ? [] : [checkProvider(`${where}, in instrument[${String(index)}]`, entry)],
  ).flat();
  const all = entries.includes('all');
  if (except.length > 0 && !all) throw new TypeError(`${where}: except goes only with instrument: 'all'`);
  for (const [index, entry] of except.entries()) checkValue(where, `except[${String(index)}]`, entry, A_TOKEN);
  return { registryOptions, providers, all, except: [...except], disposeSinks };
}

/** Gives a checked copy of the options of `forRootAsync`. */
export function checkAsyncOptions(where: string, options: SinkmeterModuleAsyncOptions): SinkmeterModuleAsyncOptions {
  const checked = checkOptions(where, options, { ...SOURCE_RULES, imports: A_LIST, inject: A_LIST });
  const sources = Object.keys(SOURCE_RULES).filter((key) => key in checked);
  if (sources.length !== 1) {
    const given = sources.join(' and ') || 'none';
    throw new TypeError(`${where}: give one of useFactory, useClass and useExisting, got ${given}`);
  }
  if (checked.inject && !checked.useFactory) {
    throw new TypeError(`${where}: inject goes only with useFactory, got it with ${sources.join()}`);
  }
  return checked;
}

/** Gives a checked copy of the list of `forFeature`. */
export function checkTrackers(where: string, trackers: readonly TrackerDefinition[]): TrackerDefinition[] {
  checkValue(where, 'the trackers', trackers, { ...A_LIST, expected: "a list such as [{ name: 'orders' }]" });
  const names = new Set<string>();
  return Array.from(trackers, (tracker, index) => {
    const place = `${where}, in trackers[${String(index)}]`;
    const checked = checkOptions(place, tracker, { ...TRACKER_RULES.throughput, ...TRACKER_RULES.latency });
    checkValue(place, 'name', checked.name, A_NAME);
    if (names.has(checked.name)) throw new TypeError(`${place}: the name ${checked.name} is in the list already`);
    names.add(checked.name);
    return checked;
  });
}

function checkProvider(where: string, provider: InstrumentedProvider): InstrumentedProvider {
  const checked = checkOptions(where, provider, PROVIDER_RULES);
  checkValue(where, 'token', checked.token, A_TOKEN);
  for (const kind of ['throughput', 'latency'] as const) {
    checkOptions(`${where}.${kind}`, checked[kind], METHOD_RULES[kind]);
  }
  return checked;
}
