// More servers.
import { createServer } from 'node:http';
import DataLoader from 'dataloader';
import express from 'express';
import fastify from 'fastify';
import pLimit from 'p-limit';
import { inTurn, times } from '../../kit.mjs';
import { ask, underLoad } from '../../network.mjs';
import { serve } from './services.mjs';

export default [
  {
    name: 'Express middleware and a JSON body',
    stages: ['session', 'save', 'view'],
    make({ waits, computes }) {
      const [session, save, view] = [waits('session', 18), waits('save', 6), computes('view', 1)];
      const app = express()
        .use(express.json())
        .use((_request, _reply, next) => session().then(() => next()))
        .post('/', async (_request, reply) => reply.send(view(await save('done'))));
      return underLoad(createServer(app), { clients: 2, rounds: 7, pauseMs: 16, body: '{"id":1}' });
    },
  },
  {
    name: 'Fastify with a query for each row',
    stages: ['list', 'row'],
    async make({ waits, stage }) {
      const [list, row] = [waits('list', 10), waits('row', 4)];
      const orders = stage('orders', () => list().then(() => inTurn(8, row)));
      const app = fastify().get('/', () => orders().then(() => 'done'));
      await app.listen({ host: '127.0.0.1', port: 0 });
      return underLoad(app.server, { clients: 4, rounds: 5 });
    },
  },
  {
    name: 'a gateway that fetches from two servers',
    stages: ['prices', 'stock'],
    async make({ stage, cost }) {
      const { port } = await ask({ kind: 'httpServer' });
      const get = (name, ms) =>
        stage(name, async () => (await fetch(`http://127.0.0.1:${port}/${cost(name, ms)}`)).text());
      const [prices, stock] = [get('prices', 40), get('stock', 10)];
      return underLoad(
        serve(() => Promise.all([prices(), stock()])),
        { clients: 2, rounds: 6, pauseMs: 6 },
      );
    },
  },
  {
    name: 'requests that share a dataloader',
    stages: ['auth', 'users'],
    make({ waits }) {
      const [auth, loader] = [waits('auth', 6), new DataLoader(waits('users', 20), { cache: false })];
      const handle = () => auth().then(() => Promise.all(times(5, (id) => loader.load(id))));
      return underLoad(serve(handle), { clients: 10, rounds: 8 });
    },
  },
  {
    name: 'a light load on a handler that computes',
    stages: ['load', 'template'],
    make({ waits, computes }) {
      const [load, template] = [waits('load', 4), computes('template', 12)];
      return underLoad(
        serve(() => load().then(template)),
        { requests: 9, everyMs: 34 },
        'openLoad',
      );
    },
  },
  {
    name: 'a heavy load on a lock between two calls',
    stages: ['verify', 'reserve', 'notify'],
    make({ waits }) {
      const [verify, reserve, notify, lock] = [
        waits('verify', 14),
        waits('reserve', 4),
        waits('notify', 10),
        pLimit(1),
      ];
      return underLoad(
        serve(() =>
          verify()
            .then(() => lock(reserve))
            .then(notify),
        ),
        { clients: 16, rounds: 5 },
      );
    },
  },
  {
    name: 'a server beside a slow job on a timer',
    stages: ['lookUp', 'format', 'sync'],
    async make({ waits }) {
      const [lookUp, format, sync] = [waits('lookUp', 14), waits('format', 4), waits('sync', 80)];
      const { run, close } = await underLoad(
        serve(() => lookUp().then(format)),
        { clients: 2, rounds: 8, pauseMs: 16 },
      );
      const timer = setInterval(sync, 50);
      return { run, close: () => (clearInterval(timer), close()) };
    },
  },
];
