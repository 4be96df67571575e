// Programs made of promises: loops, queues, pools, batchers and rate limiters.
import { pbkdf2 } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { promisify } from 'node:util';
import Bottleneck from 'bottleneck';
import DataLoader from 'dataloader';
import pLimit from 'p-limit';
import PQueue from 'p-queue';
import { Piscina } from 'piscina';
import { inTurn, loops, seeded, sleep, spin, times } from '../../kit.mjs';
import { ask, createPool, openConnections } from '../../network.mjs';

export default [
  {
    name: '50 fetches at once, writes through a p-queue',
    stages: ['fetch', 'write'],
    make({ waits }) {
      const [fetch, write] = [waits('fetch', 20), waits('write', 2)];
      const [jobs, writes] = [new PQueue({ concurrency: 50 }), new PQueue({ concurrency: 1 })];
      return () => jobs.addAll(times(200, () => () => fetch().then(() => writes.add(write))));
    },
  },
  {
    name: 'a stage measured around its p-queue',
    stages: ['fetch', 'write'],
    make({ waits, stage, cost }) {
      const queue = new PQueue({ concurrency: 2 });
      const [fetch, write] = [waits('fetch', 30), stage('write', () => queue.add(() => sleep(cost('write', 6))))];
      return () => loops(20, 5, () => fetch().then(write));
    },
  },
  {
    name: 'two stages that share one p-queue',
    stages: ['read', 'write'],
    make({ stage, cost }) {
      const queue = new PQueue({ concurrency: 1 });
      const queued = (name, ms) => stage(name, () => queue.add(() => sleep(cost(name, ms))));
      const [read, write] = [queued('read', 2), queued('write', 8)];
      return () => loops(6, 5, () => read().then(write));
    },
  },
  {
    name: '40 loops, queries through a pool of 4',
    stages: ['call', 'query'],
    make({ waits }) {
      const [call, query, limit] = [waits('call', 30), waits('query', 10), pLimit(4)];
      return () => loops(40, 4, () => call().then(() => limit(query)));
    },
  },
  {
    name: 'a pool with room to spare',
    stages: ['call', 'query'],
    make({ waits }) {
      const [call, query, limit] = [waits('call', 40), waits('query', 4), pLimit(8)];
      return () => loops(16, 6, () => call().then(() => limit(query)));
    },
  },
  {
    name: 'a slow log that no one awaits',
    stages: ['query', 'log'],
    make({ waits }) {
      const [query, log] = [waits('query', 8), waits('log', 40)];
      return () => inTurn(40, () => query().then(() => void log()));
    },
  },
  {
    name: 'a quick log that no one awaits',
    stages: ['query', 'log'],
    make({ waits }) {
      const [query, log] = [waits('query', 10), waits('log', 8)];
      return () => inTurn(25, () => query().then(() => void log()));
    },
  },
  {
    name: 'computing after an awaited cache',
    stages: ['cache', 'score'],
    make({ waits, stage, cost }) {
      const cache = waits('cache', 2);
      const score = stage('score', async () => {
        await cache();
        spin(cost('score', 5));
      });
      return () => loops(20, 3, score);
    },
  },
  {
    name: 'unmeasured computing after a cache',
    stages: ['cache', 'outside'],
    make({ waits, cost }) {
      const cache = waits('cache', 2);
      return () => loops(20, 3, () => cache().then(() => spin(cost('outside', 5))));
    },
  },
  {
    name: '50 loops that fetch, parse and write',
    stages: ['fetch', 'parse', 'write'],
    make({ waits, computes }) {
      const [fetch, parse, write] = [waits('fetch', 10), computes('parse', 3), waits('write', 4)];
      return () => loops(50, 3, () => fetch().then(parse).then(write));
    },
  },
  {
    name: 'long fetches and a thread that is just full',
    stages: ['fetch', 'parse'],
    make({ waits, computes }) {
      const [fetch, parse] = [waits('fetch', 30), computes('parse', 2)];
      return () => loops(25, 8, () => fetch().then(parse));
    },
  },
  {
    name: 'rounds of Promise.all',
    stages: ['fetch', 'parse'],
    make({ waits, computes }) {
      const [fetch, parse] = [waits('fetch', 50), computes('parse', 1)];
      return () => inTurn(4, () => Promise.all(times(20, () => fetch().then(parse))));
    },
  },
  {
    name: 'a producer, a queue of 8 and a consumer',
    stages: ['produce', 'consume'],
    make({ waits }) {
      const [produce, consume] = [waits('produce', 2), waits('consume', 8)];
      const queue = new PQueue({ concurrency: 1 });
      return async () => {
        await inTurn(40, async () => {
          await produce();
          await queue.onSizeLessThan(8);
          void queue.add(consume);
        });
        await queue.onIdle();
      };
    },
  },
  {
    name: 'fan-out to three services',
    stages: ['user', 'orders', 'offers'],
    make({ waits }) {
      const calls = [waits('user', 6), waits('orders', 24), waits('offers', 14)];
      return () => loops(5, 10, () => Promise.all(calls.map((call) => call())));
    },
  },
  {
    name: 'retries with a back-off',
    stages: ['send', 'retry', 'save'],
    make({ waits, stage, cost }) {
      const [send, save] = [waits('send', 4), waits('save', 6)];
      const retry = stage('retry', async (failures) => {
        for (let attempt = 0; await send(attempt < failures); attempt++) await sleep(cost('retry', 16 * 2 ** attempt));
      });
      return () => loops(4, 9, (loop, round) => retry((loop + round) % 3).then(save));
    },
  },
  {
    name: 'dataloader in front of a slow query',
    stages: ['resolve', 'query'],
    make({ waits, stage, cost }) {
      const loader = new DataLoader(waits('query', 20), { cache: false });
      const resolve = stage('resolve', (id) => loader.load(id).then(() => spin(cost('resolve', 0.2))));
      return () => inTurn(10, () => Promise.all(times(30, resolve)));
    },
  },
  {
    name: 'a batcher that writes one batch at a time',
    stages: ['read', 'flush'],
    make({ waits, stage }) {
      const [read, flush] = [waits('read', 2), waits('flush', 30)];
      let [size, writing] = [0, undefined];
      const add = stage('add', async () => {
        if (++size % 8 > 0) return;
        await writing;
        writing = flush();
      });
      return () => inTurn(80, () => read().then(add)).then(() => writing);
    },
  },
  {
    name: 'a rate limiter that sleeps until its turn',
    stages: ['throttle', 'call'],
    make({ waits, stage, cost }) {
      const random = seeded(1);
      const call = waits('call', () => 6 + 6 * random());
      let next = 0;
      const throttle = stage('throttle', () => {
        const now = performance.now();
        const turn = Math.max(next, now);
        next = turn + cost('throttle', 16);
        return sleep(turn - now);
      });
      return () => inTurn(30, () => throttle().then(call));
    },
  },
  {
    name: 'the bottleneck package, with minTime',
    stages: ['call', 'outside'],
    make({ waits, cost }) {
      const [call, limiter] = [waits('call', 30), new Bottleneck({ minTime: cost('outside', 12) })];
      return () => Promise.all(times(30, () => limiter.schedule(call)));
    },
  },
  {
    name: "hashes that fill libuv's pool",
    stages: ['hash', 'stat'],
    make({ stage, cost }) {
      const hash = stage('hash', () => promisify(pbkdf2)('a', 'b', cost('hash', 16_000) || 1, 32, 'sha512'));
      const look = stage('stat', () => inTurn(cost('stat', 4), () => stat('.')));
      return () => loops(16, 4, () => look().then(hash));
    },
  },
  {
    name: 'a piscina pool of 2 behind a longer fetch',
    stages: ['fetch', 'resize'],
    async make({ waits, stage, cost }) {
      const pool = new Piscina({
        filename: new URL('../../worker.mjs', import.meta.url).href,
        minThreads: 2,
        maxThreads: 2,
      });
      await Promise.all(times(8, () => pool.run(5)));
      const [fetch, resize] = [waits('fetch', 36), stage('resize', () => pool.run(cost('resize', 8)))];
      return { run: () => loops(14, 6, () => fetch().then(resize)), close: () => pool.destroy() };
    },
  },
  {
    name: 'queries on a pool of 3 sockets',
    stages: ['call', 'query'],
    async make({ waits, stage, cost }) {
      const connections = await openConnections(3);
      const pool = createPool(connections);
      const [call, query] = [waits('call', 24), stage('query', () => pool((db) => db.query(cost('query', 8))))];
      return {
        run: () => loops(18, 6, () => call().then(query)),
        close: () => connections.forEach((db) => db.close()),
      };
    },
  },
  {
    name: 'fetch in turn from two servers',
    stages: ['search', 'details'],
    async make({ stage, cost }) {
      const { port } = await ask({ kind: 'httpServer' });
      const get = (name, ms) =>
        stage(name, async () => (await fetch(`http://127.0.0.1:${port}/${cost(name, ms)}`)).text());
      const [search, details] = [get('search', 8), get('details', 30)];
      return () => loops(2, 8, () => search().then(details));
    },
  },
];
