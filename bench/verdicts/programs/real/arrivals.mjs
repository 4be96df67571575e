// Programs whose work arrives from outside: from a feed, on a schedule, or as requests.
import { once } from 'node:events';
import { get } from 'node:http';
import { createInterface } from 'node:readline';
import { gzipSync } from 'node:zlib';
import { inTurn, sleep } from '../../kit.mjs';
import { underLoad } from '../../network.mjs';
import { feedUrl, hash, hashSync, postgres, query, redis, remoteService, script, textToGzip } from '../../work.mjs';
import { serve } from '../timers/services.mjs';

async function storing({ stage, cost }, storeMs) {
  const pool = await postgres(1);
  const check = stage('check', () => hashSync(cost('check', 1)));
  const store = stage('store', () => query(pool, cost('store', storeMs)));
  return () => store(check());
}

const open = async (url) => (await once(get(url, { agent: false }), 'response'))[0];

export default [
  ...[
    ['a loop that keeps up with a feed', 16, 20],
    ['a loop that falls behind its feed', 24, 2],
  ].map(([name, lines, everyMs]) => ({
    name,
    stages: ['check', 'store'],
    async make(kit) {
      const [handle, url] = [await storing(kit, 8), await feedUrl(lines, everyMs)];
      return async () => {
        for await (const line of createInterface(await open(url))) await handle(line);
      };
    },
  })),
  {
    name: 'a listener that keeps up with a feed',
    stages: ['check', 'store'],
    async make(kit) {
      const [handle, url] = [await storing(kit, 5), await feedUrl(20, 15)];
      return async () => {
        const handled = [];
        await once(
          createInterface(await open(url)).on('line', () => handled.push(handle())),
          'close',
        );
        await Promise.all(handled);
      };
    },
  },
  {
    name: 'a feed read with fetch, and gzipSync',
    stages: ['gzip'],
    async make({ stage, cost }) {
      const [compress, url] = [stage('gzip', () => gzipSync(textToGzip(cost('gzip', 6)))), await feedUrl(20, 14)];
      return async () => {
        for await (const chunk of (await fetch(url)).body) compress(chunk);
      };
    },
  },
  {
    name: 'a download that the program holds back',
    stages: ['digest', 'index'],
    async make({ stage, cost }) {
      const [connection, url] = [await redis(), await feedUrl(50, 0, 60_000)];
      const digest = stage('digest', () => hash(cost('digest', 4)));
      const index = stage('index', () => script(connection, cost('index', 1)));
      return async () => {
        let [bytes, done] = [0, 0];
        for await (const chunk of await open(url)) {
          for (bytes += chunk.length; done + 60_000 <= bytes; done += 60_000) await digest().then(index);
        }
      };
    },
  },
  ...[
    ['a loop on a fixed schedule', () => performance.now()],
    ['a loop on a schedule by the date', Date.now],
  ].map(([name, now]) => ({
    name,
    stages: ['check', 'store'],
    async make(kit) {
      const handle = await storing(kit, 13);
      return () => {
        const startedAt = now();
        return inTurn(12, (round) => handle().then(() => sleep(startedAt + 30 * (round + 1) - now())));
      };
    },
  })),
  {
    name: 'a loop that pauses after each round',
    stages: ['check', 'store'],
    async make(kit) {
      const handle = await storing(kit, 13);
      return () => inTurn(12, () => handle().then(() => sleep(6)));
    },
  },
  {
    name: 'an interval that runs a query 14 times',
    stages: ['check', 'store'],
    async make(kit) {
      const handle = await storing(kit, 9);
      return () =>
        new Promise((done) => {
          let left = 14;
          const interval = setInterval(() => (--left > 0 ? handle() : (clearInterval(interval), done(handle()))), 22);
        });
    },
  },
  {
    name: 'a server with a session, a query and gzip',
    stages: ['session', 'select', 'gzip'],
    async make({ stage, cost }) {
      const [connection, pool] = [await redis(), await postgres(2)];
      const session = stage('session', () => script(connection, cost('session', 1)));
      const select = stage('select', () => query(pool, cost('select', 12)));
      const compress = stage('gzip', () => gzipSync(textToGzip(cost('gzip', 2))));
      return underLoad(
        serve(() => session().then(select).then(compress)),
        { clients: 1, rounds: 10, pauseMs: 6 },
      );
    },
  },
  {
    name: 'a server whose requests queue for a lock',
    stages: ['charge', 'price'],
    async make({ stage, cost }) {
      const [pool, remote] = [await postgres(5), await remoteService()];
      const lock = stage('lock', (db) => db.query('select pg_advisory_lock(2)'));
      const price = stage('price', () => remote(cost('price', 4)));
      const charge = stage('charge', () => remote(cost('charge', 10)));
      const handle = async () => {
        const db = await price().then(() => pool.connect());
        await lock(db).then(charge);
        await db.query('select pg_advisory_unlock(2)');
        db.release();
      };
      return underLoad(serve(handle), { clients: 5, rounds: 4 });
    },
  },
];
