// Batch jobs: loops, pools, prefetching, and background calls that never matter.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable, Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { gzip, gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import pLimit from 'p-limit';
import { inTurn, loops, range, seeded, times } from '../../kit.mjs';
import { childProcess, client, hash, hashSync, postgres, query, redis, remoteService } from '../../work.mjs';
import { scratchFolder, script, slowNumber, sqliteQuery, textToGzip, workerPool } from '../../work.mjs';

const mapping = (work) =>
  new Transform({ objectMode: true, transform: (item, _encoding, done) => work(item).then(() => done(null, item)) });

/** Repeats `chore` for as long as `work` runs. */
function beside(chore, work) {
  let [done, chores] = [false, undefined];
  const repeat = async () => {
    while (!done) await chore();
  };
  return { run: () => ((chores = repeat()), work()), close: () => ((done = true), chores) };
}

export default [
  {
    name: 'a query, a cache and a hash for each row',
    stages: ['select', 'cache', 'sign'],
    async make({ stage, cost }) {
      const [pool, connection] = [await postgres(1), await redis()];
      const select = stage('select', () => query(pool, cost('select', 4)));
      const cache = stage('cache', () => script(connection, cost('cache', 1)));
      const sign = stage('sign', () => hashSync(cost('sign', 1.5)));
      return () => inTurn(30, () => select().then(cache).then(sign));
    },
  },
  {
    name: 'a thousand tiny queries, and one upload',
    stages: ['find', 'upload'],
    async make({ stage, cost }) {
      const [pool, remote] = [await postgres(1), await remoteService()];
      const find = stage('find', () => pool.query('select $1::int', [1]));
      const upload = stage('upload', () => remote(cost('upload', 40)));
      return () => inTurn(cost('find', 1000), find).then(upload);
    },
  },
  {
    name: 'CSV parsed, signed in the pool, and copied',
    stages: ['parse', 'sign'],
    async make({ stage, stream, cost }) {
      const pool = await postgres(1);
      await pool.query('drop table if exists line; create table line (text text)');
      const csv = times(cost('parse', 1200), (row) => `${row},"Street ${row}",${row * 7},open\n`).join('');
      const read = stage('parse', () => `${parse(csv).length}\n`);
      const parser = new Transform({ objectMode: true, transform: (_item, _encoding, done) => done(null, read()) });
      const signer = stream(
        'sign',
        mapping(() => hash(cost('sign', 1))),
      );
      async function* files() {
        for (const index of range(40)) yield await readFile(new URL(import.meta.url)).then(() => index);
      }
      const db = await pool.connect();
      const copy = () => db.query(client('pg-copy-streams').from('copy line from stdin'));
      return { run: () => pipeline(files, parser, signer, copy()), close: () => db.release() };
    },
  },
  ...[
    ['a cursor that reads ahead of gzipSync', 3, 9],
    ['a cursor that cannot read far enough ahead', 10, 3],
  ].map(([name, readMs, gzipMs]) => ({
    name,
    stages: ['read', 'gzip'],
    async make({ stage, cost }) {
      const db = await (await postgres(1)).connect();
      const slow = slowNumber(cost('read', readMs)).replace('(1,', '(1 + 0 * page,');
      const cursor = db.query(new (client('pg-cursor'))(`select ${slow} from generate_series(1, 24) page`));
      const read = stage('read', () => cursor.read(1));
      const compress = stage('gzip', () => gzipSync(textToGzip(cost('gzip', gzipMs))));
      const run = async () => {
        for (let next = read(); (await next).length > 0; compress()) next = read();
      };
      return { run, close: () => cursor.close().then(() => db.release()) };
    },
  })),
  {
    name: 'pages fetched ahead of SQLite',
    stages: ['page', 'insert'],
    async make({ stage, cost }) {
      const remote = await remoteService({ useFetch: true });
      const page = stage('page', () => remote(cost('page', 22)));
      const insert = stage('insert', () => sqliteQuery(cost('insert', 4)));
      return async () => {
        const ahead = [page(), page()];
        await inTurn(20, async (index) => {
          await ahead.shift();
          if (index < 18) ahead.push(page());
          insert();
        });
      };
    },
  },
  {
    name: 'SQLite on the thread, with lookups in Redis',
    stages: ['aggregate', 'lookUp'],
    async make({ stage, cost }) {
      const connection = await redis();
      const lookUp = stage('lookUp', () => script(connection, cost('lookUp', 1)));
      const aggregate = stage('aggregate', () => sqliteQuery(cost('aggregate', 4)));
      return () => loops(4, 10, () => lookUp().then(aggregate));
    },
  },
  {
    name: 'a long poll beside queries',
    stages: ['insert', 'poll'],
    async make({ stage, cost }) {
      const [pool, remote] = [await postgres(1), await remoteService()];
      const insert = stage('insert', () => query(pool, cost('insert', 5)));
      const poll = stage('poll', () => remote(cost('poll', 30) + 1));
      return beside(poll, () => inTurn(40, insert));
    },
  },
  {
    name: 'a heartbeat beside a full pool',
    stages: ['insert', 'heartbeat'],
    async make({ stage, cost }) {
      const [pool, remote] = [await postgres(1), await remoteService()];
      const insert = stage('insert', () => query(pool, cost('insert', 4)));
      const heartbeat = stage('heartbeat', () => remote(cost('heartbeat', 10) + 1));
      return beside(heartbeat, () => loops(8, 6, insert));
    },
  },
  {
    name: 'a heartbeat beside calls that vary widely',
    stages: ['search', 'heartbeat'],
    async make({ stage, cost }) {
      const [remote, random] = [await remoteService(), seeded(9)];
      const lengths = times(48, () => 2 - 18 * Math.log(random()));
      const search = stage('search', (index) => remote(cost('search', lengths[index])));
      const heartbeat = stage('heartbeat', () => remote(cost('heartbeat', 12) + 1));
      return beside(heartbeat, () => loops(4, 12, (loop, round) => search(12 * loop + round)));
    },
  },
  {
    name: 'a lease that is renewed, stopped and awaited',
    stages: ['insert', 'renew'],
    async make({ stage, cost }) {
      const [pool, remote] = [await postgres(1), await remoteService()];
      const insert = stage('insert', () => query(pool, cost('insert', 5)));
      const renew = stage('renew', () => remote(cost('renew', 12) + 1));
      const { run, close } = beside(renew, () => inTurn(40, insert));
      return async () => {
        await run();
        await close();
      };
    },
  },
  {
    name: 'telemetry that no one awaits',
    stages: ['compress', 'report'],
    async make({ stage, cost }) {
      const remote = await remoteService();
      const compress = stage('compress', () => promisify(gzip)(textToGzip(cost('compress', 7))));
      const report = stage('report', () => remote(cost('report', 40)));
      const sent = [];
      return {
        run: () => inTurn(28, () => compress().then(() => sent.push(report()))),
        close: () => Promise.all(sent),
      };
    },
  },
  {
    name: 'calls that vary, then one writer',
    stages: ['search', 'write'],
    async make({ stage, cost }) {
      const [remote, pool, random, limit] = [await remoteService(), await postgres(1), seeded(4), pLimit(1)];
      const lengths = times(40, () => 2 - 24 * Math.log(random()));
      const search = stage('search', (index) => remote(cost('search', lengths[index])));
      const write = stage('write', () => query(pool, cost('write', 3)));
      return () => loops(4, 10, (loop, round) => search(10 * loop + round).then(() => limit(write)));
    },
  },
  {
    name: 'a child process for each file',
    stages: ['convert', 'save'],
    make({ stage, cost }) {
      const convert = stage('convert', () => childProcess(cost('convert', 24)));
      const save = stage('save', async (index) => {
        const packed = await promisify(gzip)(textToGzip(cost('save', 6)));
        await writeFile(join(scratchFolder(), `${index}.gz`), packed);
      });
      return () => inTurn(7, (index) => convert().then(() => save(index)));
    },
  },
  {
    name: 'downloads that feed one worker',
    stages: ['download', 'encode'],
    async make({ stage, cost }) {
      const [remote, pool] = [await remoteService(), await workerPool(1)];
      const download = stage('download', () => remote(cost('download', 30)));
      const encode = stage('encode', async () => cost('encode', 6) && pool.run(cost('encode', 6)));
      return () => loops(8, 5, () => download().then(encode));
    },
  },
  {
    name: 'three back ends asked at once',
    stages: ['profile', 'orders', 'rank'],
    async make({ stage, cost }) {
      const [remote, pool, connection] = [await remoteService({ useFetch: true }), await postgres(1), await redis()];
      const profile = stage('profile', () => remote(cost('profile', 18)));
      const orders = stage('orders', () => query(pool, cost('orders', 6)));
      const rank = stage('rank', () => script(connection, cost('rank', 2)));
      return () => inTurn(12, () => Promise.all([profile(), orders(), rank()]));
    },
  },
  {
    name: 'a stream through a service into PostgreSQL',
    stages: ['geocode', 'insert'],
    async make({ stream, stage, cost }) {
      const [remote, pool] = [await remoteService(), await postgres(1)];
      const geocode = stream(
        'geocode',
        mapping(() => remote(cost('geocode', 8))),
      );
      const insert = stage('insert', () => query(pool, cost('insert', 3)));
      return () =>
        pipeline(Readable.from(range(28)), geocode, async (rows) => {
          for await (const row of rows) await insert(row);
        });
    },
  },
  {
    name: 'unmeasured hashing between queries',
    stages: ['select', 'outside'],
    async make({ stage, cost }) {
      const pool = await postgres(2);
      const select = stage('select', () => query(pool, cost('select', 1)));
      return () => loops(2, 20, () => select().then(() => hashSync(cost('outside', 5))));
    },
  },
];
