// More streams, generators and Observables.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { bufferCount, concatMap, from, lastValueFrom, map, mergeMap } from 'rxjs';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/streams';
import { range, sleep, spin, times } from '../../kit.mjs';
import { sink, step } from './streams.mjs';

export default [
  {
    name: 'a slow source in front of two quick steps',
    stages: ['page', 'clean', 'store'],
    make({ waits, stream, cost }) {
      const page = waits('page', 30);
      async function* rows() {
        for (const number of range(9)) yield* await page(number).then(() => range(3));
      }
      return () =>
        pipeline(rows, stream('clean', step(spin, cost('clean', 1))), stream('store', sink(cost('store', 4))));
    },
  },
  {
    name: 'three Transforms that compute',
    stages: ['split', 'score', 'encode'],
    make({ stream, cost }) {
      const steps = Object.entries({ split: 1, score: 3, encode: 1.5 }).map(([name, ms]) =>
        stream(name, step(spin, cost(name, ms))),
      );
      return () => pipeline(Readable.from(range(40)), ...steps, sink());
    },
  },
  {
    name: 'two monitored flows that wait',
    stages: ['lookUp', 'translate'],
    make({ cost }) {
      const flow = (name, ms) => latencyMonitor(step(sleep, cost(name, ms)), { name, logger: false });
      return () => pipeline(Readable.from(range(30)), flow('lookUp', 4), flow('translate', 10), sink());
    },
  },
  {
    name: 'an unmeasured destination behind a monitor',
    stages: ['outside', 'tag'],
    segment: 'tagged..',
    make:
      ({ stream, cost }) =>
      () =>
        pipeline(
          Readable.from(range(90)),
          stream('tag', step(spin, cost('tag', 0.4))),
          throughputMonitor({ name: 'tagged', logger: false }),
          sink(cost('outside', 4)),
        ),
  },
  {
    name: 'one source piped to two destinations',
    stages: ['archive', 'index'],
    make({ stream, cost }) {
      const source = Readable.from(range(50));
      const sinks = [stream('archive', sink(cost('archive', 2))), stream('index', sink(cost('index', 6)))];
      return () => Promise.all(sinks.map((each) => pipeline(source, each)));
    },
  },
  {
    name: 'four workers that share one generator',
    stages: ['cursor', 'send'],
    make({ stage, waits, cost }) {
      const cursor = stage('cursor', async function* () {
        for (const row of range(36)) yield await sleep(cost('cursor', 8)).then(() => row);
      });
      const send = waits('send', 14);
      const work = async (rows) => {
        for await (const row of rows) await send(row);
      };
      return () => {
        const rows = cursor();
        return Promise.all(times(4, () => work(rows)));
      };
    },
  },
  {
    name: 'RxJS bufferCount into a bulk insert',
    stages: ['fetch', 'shape', 'insert'],
    make({ waits, computes }) {
      const [fetch, shape, insert] = [waits('fetch', 16), computes('shape', 0.4), waits('insert', 20)];
      return () =>
        lastValueFrom(from(range(60)).pipe(mergeMap(fetch, 3), map(shape), bufferCount(10), concatMap(insert)));
    },
  },
];
