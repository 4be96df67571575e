import { registry } from '../../registry/tracker-registry.js';
import { type CreationSite, isSameSite } from './creation-site.js';
import { pipesOf } from './pipes.js';

/** The most stages of one class. Further streams are added up as `Class#others`. */
const MAX_NUMBERED = 20;

/** The place of some streams in the program, and their stage. */
interface Place {
  readonly site: CreationSite;
  readonly stepsBehind: number;
  readonly name: string;
}

/**
 * Names streams after their classes: `Transform`, `Transform#2`. Streams that one line of code makes for the same step
 * share a stage, so a pipeline for each file or request gives one set of stages.
 */
export class StreamNames {
  readonly #sites = new WeakMap<object, CreationSite>();
  readonly #placesByClass = new Map<string, Place[]>();

  madeAt(stream: object, site: CreationSite): void {
    this.#sites.set(stream, site);
  }

  /** The stage of a stream, once it has been piped. */
  nameOf(stream: object): string {
    const className = classNameOf(stream);
    const site = this.#sites.get(stream) ?? [];
    const stepsBehind = this.#likeStepsBehind(stream, className, site);
    const places = this.#placesByClass.get(className) ?? [];
    const known = places.find((place) => place.stepsBehind === stepsBehind && isSameSite(place.site, site));
    if (known !== undefined) return known.name;
    if (places.length >= MAX_NUMBERED) return `${className}#others`;
    const isTaken = (name: string): boolean => places.some((place) => place.name === name) || !!registry.get(name);
    let name = className;
    for (let number = 2; isTaken(name); number++) name = `${className}#${String(number)}`;
    this.#placesByClass.set(className, [...places, { site, stepsBehind, name }]);
    return name;
  }

  /** One line can make several steps of a pipeline, as `steps.map(toTransform)` does. Their order tells them apart. */
  #likeStepsBehind(start: object, className: string, site: CreationSite): number {
    const streams = new Set([start]);
    for (const stream of streams) for (const next of pipesOf(stream)) streams.add(next);
    streams.delete(start);
    return [...streams].filter((stream) => {
      const other = this.#sites.get(stream);
      return other !== undefined && classNameOf(stream) === className && isSameSite(other, site);
    }).length;
  }
}

/** The name of an object's class, or of the nearest base class that has one. */
function classNameOf(object: object): string {
  for (let link = Reflect.getPrototypeOf(object); link !== null; link = Reflect.getPrototypeOf(link)) {
    const constructor: unknown = Reflect.getOwnPropertyDescriptor(link, 'constructor')?.value;
    const name: unknown = typeof constructor === 'function' ? constructor.name : undefined;
    if (typeof name === 'string' && name.trim() !== '') return name;
  }
  return 'Writable';
}
