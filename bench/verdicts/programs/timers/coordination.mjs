// Programs whose parts wait for each other in less direct ways: by callback, event, lock, clock or race.
import { execFile } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { Agent, get } from 'node:http';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import pLimit from 'p-limit';
import PQueue from 'p-queue';
import { inTurn, loops, range, seeded, sleep, spin, times } from '../../kit.mjs';
import { ask, openConnections } from '../../network.mjs';

export default [
  {
    name: 'a wide phase, then a narrow one',
    stages: ['download', 'index'],
    make({ waits }) {
      const [download, index] = [waits('download', 60), waits('index', 6)];
      return () => Promise.all(times(30, download)).then(() => inTurn(30, index));
    },
  },
  {
    name: 'two jobs side by side, one longer',
    stages: ['users', 'orders'],
    make({ waits }) {
      const [users, orders] = [waits('users', 30), waits('orders', 8)];
      return () => Promise.all([inTurn(5, users), inTurn(30, orders)]);
    },
  },
  {
    name: 'two jobs started, then awaited in turn',
    stages: ['users', 'orders'],
    make({ waits }) {
      const [users, orders] = [waits('users', 20), waits('orders', 30)];
      return () =>
        inTurn(8, async () => {
          const started = [orders(), users()];
          for (const each of started) await each;
        });
    },
  },
  {
    name: 'the next page fetched ahead',
    stages: ['page', 'save'],
    make({ waits }) {
      const [page, save] = [waits('page', 16), waits('save', 6)];
      return async () => {
        let next = page();
        await inTurn(10, async () => {
          await next;
          next = page();
          await inTurn(4, save);
        });
      };
    },
  },
  {
    name: 'two steps under one lock',
    stages: ['prepare', 'read', 'write'],
    make({ waits }) {
      const [prepare, read, write, lock] = [waits('prepare', 24), waits('read', 2), waits('write', 6), pLimit(1)];
      return () => loops(10, 4, () => prepare().then(() => lock(() => read().then(write))));
    },
  },
  {
    name: 'two pools, the second nearly full',
    stages: ['fetch', 'store'],
    make({ waits }) {
      const [fetch, store, fetches, stores] = [waits('fetch', 24), waits('store', 8), pLimit(4), pLimit(2)];
      return () => Promise.all(times(48, () => fetches(fetch).then(() => stores(store))));
    },
  },
  {
    name: 'calls that race a timeout',
    stages: ['call', 'save'],
    make({ waits, stage }) {
      const [call, save] = [waits('call', 14), waits('save', 4)];
      const guard = stage('guard', () => Promise.race([call(), sleep(60)]));
      return () => loops(3, 14, () => guard().then(save));
    },
  },
  {
    name: 'a p-queue with an interval cap',
    stages: ['call', 'outside'],
    make({ waits, cost }) {
      const [call, queue] = [waits('call', 10), new PQueue({ intervalCap: 4, interval: cost('outside', 40) })];
      return () => queue.addAll(times(32, () => call));
    },
  },
  {
    name: 'tokens that an interval hands out',
    stages: ['acquire', 'call'],
    make({ waits, stage, cost }) {
      const [call, waiting, periodMs] = [waits('call', 30), [], cost('acquire', 10)];
      const acquire = stage('acquire', () => periodMs > 0 && new Promise((go) => waiting.push(go)));
      return async () => {
        const refill = setInterval(() => waiting.shift()?.(), periodMs);
        await loops(6, 5, async () => call(await acquire()));
        clearInterval(refill);
      };
    },
  },
  {
    name: 'a loop that polls until a queue is empty',
    stages: ['work'],
    make({ waits, stage }) {
      const [work, queue] = [waits('work', 12), new PQueue({ concurrency: 2 })];
      const drain = stage('drain', async () => {
        while (queue.pending > 0) await sleep(5);
      });
      return () => (void queue.addAll(times(40, () => work)), drain());
    },
  },
  {
    name: 'a producer that sleeps while its buffer is full',
    stages: ['read', 'write'],
    make({ waits }) {
      const [read, write, queue] = [waits('read', 2), waits('write', 8), new PQueue({ concurrency: 1 })];
      return async () => {
        await inTurn(36, async () => {
          while (queue.size > 4) await sleep(10);
          void queue.add(write, await read());
        });
        await queue.onIdle();
      };
    },
  },
  {
    name: 'a consumer that an event wakes',
    stages: ['receive', 'handle'],
    make({ waits }) {
      const [receive, handle, events] = [waits('receive', 10), waits('handle', 6), new EventEmitter()];
      let ready = 0;
      const consume = async () => {
        if (ready === 0) await once(events, 'item');
        ready--;
        await handle();
      };
      const produce = () => receive().then(() => (ready++, events.emit('item')));
      return () => Promise.all([inTurn(25, produce), inTurn(25, consume)]);
    },
  },
  {
    name: 'callbacks, four jobs at a time',
    stages: ['read', 'write'],
    make({ cost, callsBack }) {
      const later = (name, ms) =>
        callsBack(name, (done) => void (cost(name, ms) > 0 ? setTimeout(done, cost(name, ms)) : setImmediate(done)));
      const [read, write] = [later('read', 6), later('write', 18)];
      return () => loops(4, 10, () => new Promise((done) => read(() => write(done))));
    },
  },
  {
    name: 'one straggler in each batch',
    stages: ['lookup', 'render'],
    make({ waits }) {
      const [lookup, render] = [waits('lookup', (index) => (index === 7 ? 44 : 2)), waits('render', 12)];
      return () => inTurn(5, () => Promise.all(times(20, (index) => lookup(index).then(render))));
    },
  },
  {
    name: 'a pool whose calls vary widely',
    stages: ['call', 'query'],
    make({ waits }) {
      const random = seeded(3);
      const lengths = times(200, () => 2 * Math.ceil(-4 * Math.log(random())));
      const [call, query] = [waits('call', (n) => 3 * lengths[n + 100]), waits('query', (n) => lengths[n])];
      const limit = pLimit(2);
      return () => loops(16, 5, (loop, round) => call(5 * loop + round).then((n) => limit(query, n)));
    },
  },
  {
    name: 'Readable.map with concurrency',
    stages: ['geocode', 'insert'],
    make({ waits }) {
      const [geocode, insert] = [waits('geocode', 24), waits('insert', 6)];
      return () => Readable.from(range(45)).map(geocode, { concurrency: 8 }).forEach(insert);
    },
  },
  {
    name: 'Web Streams with two steps',
    stages: ['decode', 'upload'],
    make({ waits }) {
      const [decode, upload] = [waits('decode', 6), waits('upload', 10)];
      const decoding = new TransformStream({ transform: async (item, out) => out.enqueue(await decode(item)) });
      return () =>
        Readable.toWeb(Readable.from(times(26, String)))
          .pipeThrough(decoding)
          .pipeTo(new WritableStream({ write: upload }));
    },
  },
  {
    name: 'an HTTP agent with 2 sockets',
    stages: ['think', 'get'],
    async make({ waits, stage, cost }) {
      const [{ port }, agent] = [await ask({ kind: 'httpServer' }), new Agent({ keepAlive: true, maxSockets: 2 })];
      const options = { host: '127.0.0.1', port, agent, path: `/${cost('get', 10)}` };
      const request = stage('get', () => new Promise((done) => get(options, (r) => r.resume().on('end', done))));
      const think = waits('think', 30);
      return { run: () => loops(14, 4, () => think().then(request)), close: () => agent.destroy() };
    },
  },
  {
    name: 'quick and slow queries that share a pool',
    stages: ['quick', 'report'],
    async make({ stage, cost }) {
      const connections = await openConnections(2);
      const [free, waiting] = [[...connections], []];
      // The pool itself sends each query, so the call that queued does not run until its reply.
      const pulse = () => {
        if (free.length === 0 || waiting.length === 0) return;
        const [db, [ms, done]] = [free.pop(), waiting.shift()];
        void db.query(ms).then(() => (free.push(db), pulse(), done()));
      };
      const query = (name, ms) =>
        stage(name, () => new Promise((done) => (waiting.push([cost(name, ms), done]), pulse())));
      const [quick, report] = [query('quick', 0), query('report', 12)];
      return {
        run: () => loops(10, 5, () => inTurn(3, quick).then(report)),
        close: () => connections.forEach((db) => db.close()),
      };
    },
  },
  {
    name: 'child processes, two at a time',
    stages: ['convert', 'upload'],
    make({ waits, stage, cost }) {
      const convert = stage('convert', () => promisify(execFile)('sleep', [String(cost('convert', 0.06))]));
      const [upload, limit] = [waits('upload', 30), pLimit(2)];
      return () => Promise.all(times(10, () => limit(convert).then(upload)));
    },
  },
  {
    name: 'a timer that hogs the thread beside a loop',
    stages: ['query', 'compact'],
    make({ waits, stage, cost }) {
      const [query, compact] = [waits('query', 2), stage('compact', () => spin(cost('compact', 16)))];
      return async () => {
        let timer;
        const again = () => (timer = setTimeout(() => (compact(), again()), 6));
        again();
        await inTurn(40, query);
        clearTimeout(timer);
      };
    },
  },
];
