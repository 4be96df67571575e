import * as rxjs from 'sinkmeter/rxjs';
import * as node from 'sinkmeter/streams';
import * as web from 'sinkmeter/web';
import { ENGINES, generatorStep } from '../../streams/engines';
import type { Simulation } from './simulation';

const iterables = {
  step: generatorStep,
  async run(source, steps, sink) {
    for await (const element of steps.reduce((elements, step) => step(elements), source)) await sink(element);
  },
};

const iterableMonitors = {
  latencyMonitor: node.latencyMonitor,
  throughputMonitor: (options) => (source) => node.monitorIterable(source, options),
};

const KINDS = {
  'Node streams': [ENGINES.node, node],
  'async generators': [iterables, iterableMonitors],
  'Web Streams': [ENGINES.web, web],
  RxJS: [ENGINES.rxjs, rxjs],
} as const;

export const ENGINE_NAMES = Object.keys(KINDS) as (keyof typeof KINDS)[];

type Work = number | ((element: number) => unknown[] | Promise<unknown[]>);

/** Builds pipelines on a simulation's clock. A step is its milliseconds for each element, or a function to outputs. */
export function engineOf(name: keyof typeof KINDS, { registry, sleep }: Simulation) {
  const [engine, monitors] = KINDS[name];
  const step = (work: Work) =>
    engine.step(typeof work === 'number' ? (element) => sleep(work).then(() => [element]) : work);
  async function* source(count: number, ms: number) {
    for (let element = 0; element < count; element++) {
      if (ms > 0) await sleep(ms);
      yield element;
    }
  }
  return {
    step,
    link: (name: string) => monitors.throughputMonitor({ name, registry }),
    flow: (name: string, work: Work) => monitors.latencyMonitor(step(work) as never, { name, registry }),
    run: (count: number, sourceMs: number, steps: unknown[], sink: number | (() => unknown)) =>
      engine.run(
        source(count, sourceMs),
        steps,
        typeof sink === 'number' ? () => (sink > 0 ? sleep(sink) : undefined) : sink,
      ),
  };
}
