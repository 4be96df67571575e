// Programs made of Node streams, generators and Observables.
import { createWriteStream } from 'node:fs';
import { devNull } from 'node:os';
import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { parse } from 'csv-parse';
import { concatMap, from, lastValueFrom, mergeMap } from 'rxjs';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/streams';
import { range, seeded, sleep, spin, times } from '../../kit.mjs';

/** A step whose `spend` is `sleep` or `spin`. */
export function step(spend, ms, highWaterMark = 4) {
  const transform = (item, _encoding, done) => {
    if (spend === sleep && ms > 0) setTimeout(done, ms, null, item);
    else done(null, (spend(ms), item));
  };
  return new Transform({ objectMode: true, highWaterMark, transform });
}

export function sink(ms = 0) {
  return new Writable({
    objectMode: true,
    write: (_item, _encoding, done) => (ms > 0 ? setTimeout(done, ms) : done()),
  });
}

/** Chunks of CSV that compress badly. */
export function csvChunks(count, rows) {
  const random = seeded(7);
  return times(count, () => times(rows, () => `${times(4, random).join()}\n`).join(''));
}

export default [
  {
    name: 'Transforms of 8 and 6 ms',
    stages: ['first', 'second'],
    make:
      ({ stream, cost }) =>
      () =>
        pipeline(
          Readable.from(range(40)),
          stream('first', step(sleep, cost('first', 8))),
          stream('second', step(sleep, cost('second', 6))),
          sink(),
        ),
  },
  {
    name: 'Transforms of 20 and 19 ms',
    stages: ['first', 'second'],
    make:
      ({ stream, cost }) =>
      () =>
        pipeline(
          Readable.from(range(25)),
          stream('first', step(sleep, cost('first', 20))),
          stream('second', step(sleep, cost('second', 19))),
          sink(),
        ),
  },
  {
    name: 'a slow Writable behind two steps',
    stages: ['decode', 'enrich', 'store'],
    make:
      ({ stream, cost }) =>
      () =>
        pipeline(
          Readable.from(range(36)),
          stream('decode', step(spin, cost('decode', 1))),
          stream('enrich', step(sleep, cost('enrich', 4))),
          stream('store', sink(cost('store', 10))),
        ),
  },
  {
    name: 'an unmeasured parser between monitors',
    stages: ['outside', 'enrich'],
    segment: 'read..enrich',
    make:
      ({ cost }) =>
      () =>
        pipeline(
          Readable.from(times(60, String)),
          throughputMonitor({ name: 'read', logger: false }),
          step(spin, cost('outside', 5)),
          latencyMonitor(step(spin, cost('enrich', 1)), { name: 'enrich', logger: false }),
          createWriteStream(devNull),
        ),
  },
  {
    name: 'csv-parse, a step that computes, and gzip',
    stages: ['price'],
    make({ stream, cost }) {
      const chunks = csvChunks(20, 50);
      const format = new Transform({ objectMode: true, transform: (row, _encoding, done) => done(null, `${row}\n`) });
      const steps = [stream('parse', parse()), stream('price', step(spin, cost('price', 0.3), 16)), format];
      return () => pipeline(Readable.from(chunks), ...steps, stream('gzip', createGzip()), createWriteStream(devNull));
    },
  },
  {
    name: 'gzip as the slow step',
    stages: ['gzip', 'tag'],
    make({ stream, cost }) {
      const [chunk] = csvChunks(1, 1600);
      const cut = new Transform({
        transform: (data, _encoding, done) => done(null, data.subarray(0, cost('gzip', 120_000) + 1)),
      });
      const steps = [stream('tag', step(sleep, cost('tag', 2))), cut, stream('gzip', createGzip({ level: 9 }))];
      return () => pipeline(Readable.from(times(30, () => chunk)), ...steps, sink());
    },
  },
  {
    name: 'gzip that only waits for a busy thread',
    stages: ['enrich'],
    make({ stream, cost }) {
      const [chunk] = csvChunks(1, 1600);
      async function* chunks() {
        for (const each of times(24, () => chunk)) yield await setImmediate(each);
      }
      const steps = [stream('enrich', step(spin, cost('enrich', 14))), stream('gzip', createGzip({ level: 1 }))];
      return () => pipeline(chunks, ...steps, sink());
    },
  },
  {
    name: 'async generators in a chain',
    stages: ['pages', 'enrich', 'save'],
    make({ stage, waits, cost }) {
      const pages = stage('pages', async function* () {
        for (const page of range(6)) yield* await sleep(cost('pages', 10)).then(() => times(4, () => page));
      });
      const enrich = stage('enrich', async function* (rows) {
        for await (const row of rows) yield await sleep(cost('enrich', 8)).then(() => row);
      });
      const save = waits('save', 2);
      return async () => {
        for await (const row of enrich(pages())) await save(row);
      };
    },
  },
  {
    name: 'RxJS mergeMap into concatMap',
    stages: ['fetch', 'write'],
    make({ waits }) {
      const [fetch, write] = [waits('fetch', 24), waits('write', 6)];
      return () => lastValueFrom(from(range(50)).pipe(mergeMap(fetch, 10), concatMap(write)));
    },
  },
];
