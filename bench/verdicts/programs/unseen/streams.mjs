// Programs that read a file, a table or a feed piece by piece.
import { createReadStream, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { gzip } from 'node:zlib';
import { parse } from 'csv-parse';
import { range, times } from '../../kit.mjs';
import {
  feedUrl,
  hashSync,
  keep,
  postgres,
  query,
  redis,
  remoteService,
  scratchFolder,
  script,
  sqliteQuery,
  textToGzip,
} from '../../work.mjs';

const ordersFile = () =>
  keep('orders.csv', () => {
    const path = join(scratchFolder(), 'orders.csv');
    writeFileSync(path, ['id,customer,total', ...times(600, (id) => `${id},customer ${id % 37},${id * 3}`)].join('\n'));
    return path;
  });

async function* inBatches(items, size) {
  let batch = [];
  for await (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

const linesOf = async (url) => createInterface(await new Promise((answered) => get(url, answered)));

export default [
  {
    name: 'CSV orders inserted fifty at a time',
    stages: ['validate', 'insertBatch'],
    async make(kit) {
      const [pool, path] = [await postgres(1), ordersFile()];
      const validate = new Transform({
        objectMode: true,
        transform(row, _encoding, done) {
          hashSync(kit.cost('validate', 0.04));
          done(null, row);
        },
      });
      const insertBatch = kit.stage('insertBatch', () => query(pool, kit.cost('insertBatch', 15)));
      return () =>
        pipeline(createReadStream(path), parse({ columns: true }), kit.stream('validate', validate), async (rows) => {
          for await (const batch of inBatches(rows, 50)) await insertBatch(batch);
        });
    },
  },
  {
    name: 'table backup compressed part by part',
    stages: ['readRows', 'compress', 'putPart'],
    async make(kit) {
      const [pool, bucket] = [await postgres(1), await remoteService({ name: 'bucket' })];
      const readRows = kit.stage('readRows', () => query(pool, kit.cost('readRows', 2)));
      async function* parts() {
        for (const part of range(22)) {
          await readRows();
          yield { part };
        }
      }
      const compress = new Transform({
        objectMode: true,
        highWaterMark: 2,
        transform(part, _encoding, done) {
          const ms = kit.cost('compress', 9);
          if (ms > 0) gzip(textToGzip(ms), done);
          else done(null, part);
        },
      });
      const putPart = new Writable({
        objectMode: true,
        highWaterMark: 2,
        write: (_part, _encoding, done) => void bucket(kit.cost('putPart', 3)).then(() => done(), done),
      });
      return () => pipeline(parts(), kit.stream('compress', compress), kit.stream('putPart', putPart));
    },
  },
  {
    name: 'sensor feed that the reader keeps up with',
    stages: ['decode', 'storeReading'],
    async make(kit) {
      const [connection, url] = [await redis(), await feedUrl(26, 8)];
      const decode = kit.stage('decode', () => hashSync(kit.cost('decode', 1)));
      const storeReading = kit.stage('storeReading', () => script(connection, kit.cost('storeReading', 3)));
      return async () => {
        for await (const line of await linesOf(url)) await storeReading(decode(line));
      };
    },
  },
  {
    name: 'access log that arrives faster than lookups',
    stages: ['locate', 'countVisit'],
    async make(kit) {
      const [geo, url] = [await remoteService({ name: 'geo' }), await feedUrl(30, 2, 120)];
      const locate = kit.stage('locate', () => geo(kit.cost('locate', 6)));
      const countVisit = kit.stage('countVisit', () => sqliteQuery(kit.cost('countVisit', 0.7)));
      return async () => {
        for await (const line of await linesOf(url)) countVisit(await locate(line));
      };
    },
  },
  {
    name: 'search index with unmeasured tokenizing',
    stages: ['fetchDocument', 'outside', 'writeIndex'],
    async make(kit) {
      const [wiki, connection] = [await remoteService({ name: 'wiki' }), await redis()];
      const fetchDocument = kit.stage('fetchDocument', () => wiki(kit.cost('fetchDocument', 8)));
      const writeIndex = kit.callsBack('writeIndex', (_terms, done) => {
        script(connection, kit.cost('writeIndex', 0.5)).then(() => done(), done);
      });
      const tokenize = (id) => (hashSync(kit.cost('outside', 5)), [id]);
      return () =>
        pipeline(
          Readable.from(range(36))
            .map(async (id) => (await fetchDocument(id), id), { concurrency: 6 })
            .map(tokenize),
          new Writable({ objectMode: true, write: (terms, _encoding, done) => writeIndex(terms, done) }),
        );
    },
  },
];
