import type { ReportListener } from '../core/meters/report.js';
import type { Snapshot, StageSnapshot } from '../core/snapshots/snapshot.js';
import { registryTables } from '../core/stages/registry-tables.js';
import type { StageTable } from '../core/stages/stage-table.js';
import { shared } from '../platform/shared-state.js';
import type { Warning } from '../reporting/warning.js';
import { checkOptions, checkValue } from '../validation/check-options.js';
import { A_FUNCTION } from '../validation/value-rules.js';
import { REGISTRY_RULES, type RegistryOptions } from './registry-options.js';
import { RegistryOutputs } from './registry-outputs.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    defaultRegistry?: TrackerRegistry;
    registryClasses?: Set<typeof TrackerRegistry>;
  }
}

export { REGISTRY_RULES, type RegistryOptions };

/** Holds stages, and turns their figures into log lines, reports and metrics. Most programs need only `registry`. */
export class TrackerRegistry {
  constructor(options?: RegistryOptions) {
    registryTables.set(this, new RegistryOutputs().table);
    apply('new TrackerRegistry', outputsOf(this), options);
  }

  /** Changes the options that are given. It may come after classes are defined. A new clock ends the runs under way. */
  configure(options: RegistryOptions): void {
    apply('registry.configure', outputsOf(this), options);
  }

  /** The totals of one stage. A decorated method has a stage from its first call. */
  get(name: string): StageSnapshot | undefined {
    return tableOf(this).get(name)?.snapshot();
  }

  /** The totals of all stages, as plain JSON. Reading changes nothing. */
  snapshot(): Snapshot {
    const stages = tableOf(this).stages();
    return { version: 1, stages: stages.map((stage) => stage.snapshot()) };
  }

  /** Calls a listener with each report of every stage. Gives the function that removes it. */
  onReport(listener: ReportListener): () => void {
    checkValue('registry.onReport', 'the listener', listener, A_FUNCTION);
    return outputsOf(this).reporter.onReport(listener);
  }

  /** Calls a listener with each warning, whether or not it is logged. Gives the function that removes it. */
  onWarning(listener: (warning: Warning) => unknown): () => void {
    checkValue('registry.onWarning', 'the listener', listener, A_FUNCTION);
    return outputsOf(this).reporter.onWarning(listener);
  }

  /** Writes the final reports of all stages, innermost first. Totals stay. */
  flush(): void {
    tableOf(this).flush();
  }

  /** Drops all stages and their totals with no report, for tests. Options and listeners stay, and methods go on recording. */
  reset(): void {
    const { table, metrics, reporter } = outputsOf(this);
    table.clear();
    metrics.reset();
    reporter.reset();
  }
}

/** This class as each copy of the package has it, for containers that look a provider up by its class. */
export const registryClasses = (shared.registryClasses ??= new Set()).add(TrackerRegistry);

/** The default registry, which all copies of this release in a thread share. */
export const registry: TrackerRegistry = (shared.defaultRegistry ??= new TrackerRegistry());

/** The stages of a registry. */
export function tableOf(owner: TrackerRegistry = registry): StageTable {
  const table = registryTables.get(owner);
  if (table === undefined) throw new TypeError('The registry is not a TrackerRegistry of this release of sinkmeter');
  return table;
}

/** The logs and metrics of a registry. */
export function outputsOf(owner: TrackerRegistry = registry): RegistryOutputs {
  // Every table that a registry has was made by its outputs, though perhaps by another copy of the package.
  const outputs: unknown = tableOf(owner).outputs;
  return outputs as RegistryOutputs;
}

/** The options that a registry has now. */
export function optionsOf(owner: TrackerRegistry = registry): RegistryOptions {
  return outputsOf(owner).options;
}

function apply(where: string, outputs: RegistryOutputs, options: RegistryOptions = {}): void {
  checkOptions(where, options, REGISTRY_RULES);
  outputs.configure(options);
}
