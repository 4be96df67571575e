// More batch jobs.
import { scrypt } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import Bluebird from 'bluebird';
import Bottleneck from 'bottleneck';
import DataLoader from 'dataloader';
import pLimit from 'p-limit';
import PQueue from 'p-queue';
import { Piscina } from 'piscina';
import { inTurn, loops, range, seeded, sleep, spin, times } from '../../kit.mjs';
import { ask, createPool, openConnections } from '../../network.mjs';

export default [
  {
    name: 'three nested sinks',
    stages: ['validate', 'enrich', 'store'],
    make({ stage, waits, cost }) {
      const store = waits('store', 4);
      const enrich = stage('enrich', () => sleep(cost('enrich', 12)).then(store));
      const validate = stage('validate', () => (spin(cost('validate', 2)), enrich()));
      return () => inTurn(16, validate);
    },
  },
  {
    name: 'a crawler that queues the links it finds',
    stages: ['download', 'extract'],
    make({ waits, computes }) {
      const [download, extract, queue] = [
        waits('download', 20),
        computes('extract', 1),
        new PQueue({ concurrency: 5 }),
      ];
      const visit = async (depth) => {
        extract(await download());
        if (depth < 3) times(4, () => void queue.add(() => visit(depth + 1)));
      };
      return () => (void queue.add(() => visit(0)), queue.onIdle());
    },
  },
  {
    name: 'Bluebird.map with concurrency',
    stages: ['read', 'write'],
    make({ waits }) {
      const [read, write] = [waits('read', 8), waits('write', 22)];
      return () => Bluebird.map(range(60), (id) => read(id).then(write), { concurrency: 6 });
    },
  },
  {
    name: 'three limits in a row, the middle one tight',
    stages: ['fetch', 'scan', 'upload'],
    make({ waits }) {
      const limited = (name, ms, places) => {
        const [work, limit] = [waits(name, ms), pLimit(places)];
        return () => limit(work);
      };
      const [fetch, scan, upload] = [limited('fetch', 30, 12), limited('scan', 6, 1), limited('upload', 24, 10)];
      return () => Promise.all(times(50, () => fetch().then(scan).then(upload)));
    },
  },
  {
    name: 'a batcher that flushes by size or by timer',
    stages: ['load', 'flush'],
    make({ waits, stage }) {
      const [load, flush] = [waits('load', 6), waits('flush', 26)];
      let [batch, timer] = [[], undefined];
      const send = () => {
        const waiting = batch.splice(0);
        clearTimeout(timer);
        void flush().then(() => waiting.forEach((done) => done()));
      };
      const add = stage('add', () => {
        const added = new Promise((done) => batch.push(done));
        if (batch.length === 1) timer = setTimeout(send, 4);
        if (batch.length === 8) send();
        return added;
      });
      return () => loops(20, 8, () => load().then(add));
    },
  },
  {
    name: 'two dataloaders, one level each',
    stages: ['posts', 'authors'],
    make({ waits }) {
      const [posts, authors] = [waits('posts', 8), waits('authors', 22)].map(
        (load) => new DataLoader(load, { cache: false }),
      );
      return () => inTurn(9, () => Promise.all(times(25, (id) => posts.load(id).then(() => authors.load(id)))));
    },
  },
  {
    name: 'a token that all calls share and one renews',
    stages: ['login', 'call'],
    make({ waits }) {
      const [login, call] = [waits('login', 50), waits('call', 4)];
      let [uses, token] = [0, undefined];
      const authorised = async () => {
        if (uses++ % 40 === 0) token = login();
        await token;
        await call();
      };
      return () => loops(10, 16, authorised);
    },
  },
  {
    name: 'retries with jitter that hold their place',
    stages: ['send', 'backOff'],
    make({ waits }) {
      const [random, limit] = [seeded(11), pLimit(4)];
      const pauses = times(48, () => 2 * Math.ceil(2 + 6 * random()));
      const [send, backOff] = [waits('send', 16), waits('backOff', (id) => pauses[id])];
      const deliver = (id) => send(id).then(() => id % 3 === 0 && backOff(id).then(send));
      return () => Promise.all(times(48, (id) => limit(deliver, id)));
    },
  },
  {
    name: 'hedged requests with Promise.any',
    stages: ['primary', 'replica', 'save'],
    make({ waits }) {
      const [primary, replica, save] = [waits('primary', 70), waits('replica', 20), waits('save', 6)];
      return () => inTurn(10, () => Promise.any([primary(), replica()]).then(save));
    },
  },
  {
    name: 'the bottleneck package, with maxConcurrent',
    stages: ['prepare', 'call'],
    make({ waits }) {
      const [prepare, call, limiter] = [waits('prepare', 40), waits('call', 24), new Bottleneck({ maxConcurrent: 3 })];
      return () => Promise.all(times(30, () => prepare().then(() => limiter.schedule(call))));
    },
  },
  {
    name: 'a limit of 5 calls in each window',
    stages: ['quota', 'call'],
    make({ waits, stage, cost }) {
      const call = waits('call', 4);
      let [used, opensAt] = [0, 0];
      const quota = stage('quota', async () => {
        if (used++ % 5 > 0) return;
        await sleep(opensAt - performance.now());
        opensAt = performance.now() + cost('quota', 60);
      });
      return () => inTurn(35, () => quota().then(call));
    },
  },
  {
    name: "scrypt in libuv's pool, then a mail",
    stages: ['derive', 'mail'],
    make({ stage, waits, cost }) {
      const derive = stage('derive', () => promisify(scrypt)('a', 'b', 32, { N: cost('derive', 8192) || 2 }));
      const mail = waits('mail', 4);
      return () => inTurn(12, () => derive().then(mail));
    },
  },
  {
    name: 'files read, and JSON that makes garbage',
    stages: ['decode'],
    make({ stage, cost }) {
      const json = JSON.stringify(times(400, (id) => ({ id, tags: ['a', 'b'], name: `row ${id}` })));
      const read = stage('read', () => readFile(new URL(import.meta.url)));
      const decode = stage('decode', () => void times(cost('decode', 20), () => JSON.parse(json)));
      return () => loops(8, 10, () => read().then(decode));
    },
  },
  {
    name: 'one worker thread, by postMessage',
    stages: ['fetch', 'hash'],
    async make({ waits, stage, cost }) {
      const script = `const { parentPort: port } = require('node:worker_threads');
        port.on('message', (ms) => port.postMessage(Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms)));`;
      const [worker, waiting] = [new Worker(script, { eval: true }), []];
      worker.postMessage(0);
      await once(worker, 'message');
      worker.on('message', () => waiting.shift()());
      const hash = stage(
        'hash',
        () => new Promise((done) => (waiting.push(done), worker.postMessage(cost('hash', 6)))),
      );
      const fetch = waits('fetch', 30);
      return { run: () => loops(12, 5, () => fetch().then(hash)), close: () => worker.terminate() };
    },
  },
  {
    name: 'a piscina pool with room to spare',
    stages: ['fetch', 'resize'],
    async make({ waits, stage, cost }) {
      const pool = new Piscina({
        filename: new URL('../../worker.mjs', import.meta.url).href,
        minThreads: 3,
        maxThreads: 3,
      });
      await Promise.all(times(9, () => pool.run(5)));
      const [fetch, resize] = [waits('fetch', 40), stage('resize', () => pool.run(cost('resize', 6)))];
      return { run: () => loops(6, 7, () => fetch().then(resize)), close: () => pool.destroy() };
    },
  },
  {
    name: 'fetch from a server that takes 3 at once',
    stages: ['plan', 'search'],
    async make({ waits, stage, cost }) {
      const { port } = await ask({ kind: 'httpServer', places: 3 });
      const search = stage('search', async () =>
        (await fetch(`http://127.0.0.1:${port}/${cost('search', 16)}`)).text(),
      );
      const plan = waits('plan', 36);
      return () => loops(15, 5, () => plan().then(search));
    },
  },
  {
    name: 'transactions that hold a connection',
    stages: ['select', 'charge', 'update'],
    async make({ waits, stage, cost }) {
      const connections = await openConnections(3);
      const query = (name, ms) => stage(name, (db) => db.query(cost(name, ms)));
      const [select, charge, update] = [query('select', 4), waits('charge', 16), query('update', 4)];
      const pool = createPool(connections);
      const order = stage('order', () =>
        pool((db) =>
          select(db)
            .then(charge)
            .then(() => update(db)),
        ),
      );
      return { run: () => loops(12, 3, order), close: () => connections.forEach((db) => db.close()) };
    },
  },
];
