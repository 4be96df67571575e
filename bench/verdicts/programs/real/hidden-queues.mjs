// Programs whose calls queue where the event loop cannot see it: for a lock, in a server, or in a pool of threads.
import { readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inTurn, loops, times } from '../../kit.mjs';
import { hash, hashSync, postgres, query, redis, remoteService, scratchFolder, script } from '../../work.mjs';
import { webCryptoHash, workerPool } from '../../work.mjs';

async function transaction(pool, work) {
  const db = await pool.connect();
  await db.query('begin');
  await work(db);
  await db.query('commit');
  db.release();
}

async function oneAccount(connections) {
  const pool = await postgres(connections);
  await pool.query('drop table if exists account; create table account as select 1 as id, 0 as balance');
  return pool;
}

/** A lock costs a round trip, which is too little to scale, so the experiments leave it alone. */
const lockRow = (db) => db.query('select * from account where id = 1 for update');

export default [
  {
    name: 'a row lock whose holder calls a service',
    stages: ['charge', 'update'],
    async make({ stage, cost }) {
      const [pool, remote] = [await oneAccount(6), await remoteService()];
      const [lock, charge] = [stage('lock', lockRow), stage('charge', () => remote(cost('charge', 14)))];
      const update = stage(
        'update',
        async (db) => cost('update', 1) && db.query('update account set balance = balance + 1'),
      );
      return () => loops(6, 3, () => transaction(pool, (db) => inTurn(3, (n) => [lock, charge, update][n](db))));
    },
  },
  {
    name: 'an advisory lock around two steps',
    stages: ['total', 'notify'],
    async make({ stage, cost }) {
      const [pool, remote] = [await postgres(5), await remoteService()];
      const lock = stage('lock', (db) => db.query('select pg_advisory_xact_lock(1)'));
      const total = stage('total', (db) => query(db, cost('total', 9)));
      const notify = stage('notify', () => remote(cost('notify', 3)));
      return () => loops(5, 4, () => transaction(pool, (db) => inTurn(3, (n) => [lock, total, notify][n](db))));
    },
  },
  {
    name: 'a row lock whose holder computes',
    stages: ['sign', 'update'],
    async make({ stage, cost }) {
      const pool = await oneAccount(4);
      const [lock, sign] = [stage('lock', lockRow), stage('sign', () => hashSync(cost('sign', 7)))];
      const update = stage('update', (db) => query(db, cost('update', 2)));
      return () => loops(4, 6, () => transaction(pool, (db) => inTurn(3, (n) => [lock, sign, update][n](db))));
    },
  },
  {
    name: 'a row lock with room to spare',
    stages: ['quote', 'update'],
    async make({ stage, cost }) {
      const [pool, remote] = [await oneAccount(3), await remoteService()];
      const [lock, quote] = [stage('lock', lockRow), stage('quote', () => remote(cost('quote', 24)))];
      const update = stage('update', (db) => query(db, cost('update', 2)));
      return () => loops(3, 8, () => quote().then(() => transaction(pool, (db) => lock(db).then(() => update(db)))));
    },
  },
  {
    name: 'a lock in Redis that callers block on',
    stages: ['render', 'prepare'],
    async make({ stage, cost }) {
      const [connections, remote] = [await Promise.all(times(5, redis)), await remoteService()];
      await connections[0].multi().del('token').rpush('token', 1).exec();
      const acquire = stage('acquire', (n) => connections[n].blpop('token', 0));
      const [prepare, render] = ['prepare', 'render'].map((name) => stage(name, () => remote(cost(name, 10))));
      return () =>
        loops(5, 4, async (n) => {
          await prepare();
          await acquire(n);
          await render();
          await connections[n].rpush('token', 1);
        });
    },
  },
  {
    name: 'quick and slow commands on one connection',
    stages: ['get', 'rank'],
    async make({ stage, cost }) {
      const connection = await redis();
      const get = stage('get', () => script(connection, cost('get', 0.1)));
      const rank = stage('rank', () => script(connection, cost('rank', 8)));
      return () => loops(6, 4, (n, round) => inTurn(4, (step) => (step === (n + round) % 4 ? rank() : get())));
    },
  },
  {
    name: 'a background script that blocks quick commands',
    stages: ['get', 'sweep'],
    async make({ stage, cost }) {
      const [main, other] = [await redis(), await redis('other')];
      const get = stage('get', () => script(main, cost('get', 0.1)));
      const sweep = stage('sweep', () => script(other, cost('sweep', 10)));
      let sweeping;
      const run = () =>
        inTurn(20, async () => {
          sweeping = sweep();
          await inTurn(6, get);
        });
      return { run, close: () => sweeping };
    },
  },
  {
    name: 'two routes of a single-threaded server',
    stages: ['lookUp', 'resize'],
    async make({ stage, cost }) {
      const server = await remoteService({ computes: true });
      const lookUp = stage('lookUp', () => server(cost('lookUp', 0.4)));
      const resize = stage('resize', () => server(cost('resize', 9)));
      return () => loops(5, 4, (n) => inTurn(4, (step) => (step === n % 4 ? resize() : lookUp())));
    },
  },
  {
    name: 'a single-threaded server behind slower calls',
    stages: ['download', 'convert'],
    async make({ stage, cost }) {
      const [remote, server] = [await remoteService(), await remoteService({ name: 'near', computes: true })];
      const download = stage('download', () => remote(cost('download', 30)));
      const convert = stage('convert', () => server(cost('convert', 5)));
      return () => loops(10, 6, () => download().then(convert));
    },
  },
  {
    name: 'quick queries and reports in one pg pool',
    stages: ['find', 'report'],
    async make({ stage, cost }) {
      const pool = await postgres(1);
      const [find, report] = Object.entries({ find: 0.2, report: 8 }).map(([name, ms]) =>
        stage(name, () => query(pool, cost(name, ms))),
      );
      return () => loops(6, 4, (n) => inTurn(4, (step) => (step === n % 4 ? report() : find())));
    },
  },
  {
    name: 'two routes through an agent of 2 sockets',
    stages: ['head', 'upload'],
    async make({ stage, cost }) {
      const remote = await remoteService({ sockets: 2 });
      const head = stage('head', () => remote(cost('head', 2)));
      const upload = stage('upload', () => remote(cost('upload', 18)));
      return () => loops(8, 3, () => inTurn(2, head).then(upload));
    },
  },
  ...Object.entries({ pbkdf2: hash, WebCrypto: webCryptoHash }).map(([name, work]) => ({
    name: `file reads that queue behind ${name}`,
    stages: ['derive', 'read'],
    async make({ stage, cost }) {
      const file = join(scratchFolder(), 'settings');
      await writeFile(file, 'settings');
      const derive = stage('derive', () => work(cost('derive', 12)));
      const read = stage('read', () => inTurn(cost('read', 2), () => stat(file).then(() => readFile(file))));
      return () => loops(12, 1, (n) => inTurn(2 + (n % 3), () => read().then(derive)));
    },
  })),
  {
    name: 'small and large tasks for one worker',
    stages: ['thumbnail', 'encode', 'check'],
    async make({ stage, cost }) {
      const pool = await workerPool(1);
      const task = (name, ms) => stage(name, async () => cost(name, ms) && pool.run(cost(name, ms)));
      const [thumbnail, encode] = [task('thumbnail', 0.6), task('encode', 9)];
      const check = stage('check', () => hashSync(cost('check', 1)));
      return () => loops(5, 4, () => inTurn(3, thumbnail).then(encode).then(check));
    },
  },
];
