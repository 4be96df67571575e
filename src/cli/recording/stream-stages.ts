import type { Writable } from 'node:stream';
import { Binding } from '../../core/recording/binding.js';
import { toSettings } from '../../options/to-settings.js';
import type { Profile, ProfileLink } from '../../profile/profile.js';
import { tableOf, TrackerRegistry } from '../../registry/tracker-registry.js';
import { pipesOf } from './pipes.js';

/** The most links between stages. Further ones are left out of the page's graph. */
const MAX_LINKS = 1000;

/** The stage that some streams share. Its first stream decides whether it counts bytes or chunks. */
export interface StreamStage {
  readonly binding: Binding;
  readonly countsBytes: boolean;
}

/** The stages of the streams that are measured automatically, and which of them feeds which. */
export class StreamStages {
  /** A registry of their own keeps these stages out of the program's snapshots, listeners, logs and metrics. */
  readonly registry = new TrackerRegistry({ logger: false });
  readonly #stages = new Map<string, StreamStage>();
  /** For a stream that has not been written to yet, the stage that is piped into it. */
  readonly #feeders = new WeakMap<object, string>();
  readonly #links = new Map<string, ProfileLink>();

  /** Makes a stream part of the stage with this name. */
  add(stream: Writable, name: string): StreamStage {
    const from = this.#feeders.get(stream);
    if (from !== undefined && this.#links.size < MAX_LINKS)
      this.#links.set(JSON.stringify([from, name]), { from, to: name });
    for (const next of pipesOf(stream)) this.#feeders.set(next, name);
    let stage = this.#stages.get(name);
    if (stage === undefined) {
      const countsBytes = !stream.writableObjectMode;
      const settings = toSettings({ itemsName: countsBytes ? 'bytes' : 'items' });
      const target = { table: tableOf(this.registry), name, settings };
      stage = { binding: new Binding({ throughput: target, latency: target }), countsBytes };
      this.#stages.set(name, stage);
    }
    return stage;
  }

  /** Passes over a stream that is not measured, so that the stages on its two sides are linked. */
  skip(stream: Writable): void {
    const from = this.#feeders.get(stream);
    if (from !== undefined) for (const next of pipesOf(stream)) this.#feeders.set(next, from);
  }

  /**
   * Shows the streams as steps that feed one another. Whether one runs inside the call of another depends only on how
   * full its buffer was, so those edges would make a tree that means nothing.
   */
  asPipelines(profile: Profile): Profile {
    const edges = profile.edges.filter(({ from, to }) => !this.#stages.has(from) || !this.#stages.has(to));
    const names = new Set(profile.stages.map(({ name }) => name));
    const links = [...this.#links.values()].filter(({ from, to }) => names.has(from) && names.has(to));
    return { ...profile, edges, links: [...profile.links, ...links] };
  }
}
