// Servers, under load from another process. Their gains are shares of a request, as its client times it.
import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import express from 'express';
import fastify from 'fastify';
import pLimit from 'p-limit';
import PQueue from 'p-queue';
import { spin } from '../../kit.mjs';
import { createPool, openConnections, underLoad } from '../../network.mjs';

export const serve = (handle) => createHttpServer((request, reply) => handle(request).then(() => reply.end('done')));

export default [
  {
    name: 'an HTTP server that is mostly idle',
    stages: ['auth', 'query', 'render'],
    make({ waits }) {
      const [auth, query, render] = [waits('auth', 2), waits('query', 16), waits('render', 2)];
      return underLoad(
        serve(() => auth().then(query).then(render)),
        { clients: 1, rounds: 5, pauseMs: 60 },
      );
    },
  },
  {
    name: 'Express under heavy load, with a pool of 2',
    stages: ['call', 'query'],
    make({ waits, stage }) {
      const [call, query, limit] = [waits('call', 20), waits('query', 6), pLimit(2)];
      const handle = stage('handle', () => call().then(() => limit(query)));
      const app = express().get('/', (_request, reply) => handle().then(() => reply.send('done')));
      return underLoad(createHttpServer(app), { clients: 20, rounds: 6 });
    },
  },
  {
    name: 'the same load, with no stage for the handler',
    stages: ['call', 'query'],
    make({ waits }) {
      const [call, query, queue] = [waits('call', 20), waits('query', 6), new PQueue({ concurrency: 2 })];
      return underLoad(
        serve(() => call().then(() => queue.add(query))),
        { clients: 20, rounds: 6 },
      );
    },
  },
  {
    name: 'Fastify with a thread that is full',
    stages: ['query', 'render'],
    async make({ waits, computes }) {
      const [query, render] = [waits('query', 10), computes('render', 4)];
      const app = fastify().post('/', async () => render(await query('done')));
      await app.listen({ host: '127.0.0.1', port: 0 });
      return underLoad(app.server, { clients: 12, rounds: 7, body: '{}' });
    },
  },
  {
    name: 'a handler that fans out',
    stages: ['user', 'orders', 'render'],
    make({ waits, computes, stage }) {
      const [user, orders, render] = [waits('user', 12), waits('orders', 30), computes('render', 2)];
      const handle = stage('handle', () => Promise.all([user(), orders()]).then(render));
      return underLoad(serve(handle), { clients: 3, rounds: 6, pauseMs: 10 });
    },
  },
  {
    name: 'jobs that arrive on long-lived sockets',
    stages: ['check', 'store'],
    make({ waits }) {
      const [check, store] = [waits('check', 4), waits('store', 14)];
      const server = createServer({ noDelay: true }, async (socket) => {
        for await (const line of createInterface(socket)) socket.write(await store(await check(line)));
      });
      return underLoad(server, { clients: 3, rounds: 6, pauseMs: 30 }, 'lineLoad');
    },
  },
  {
    name: 'a server whose database has 2 connections',
    stages: ['auth', 'query'],
    async make({ waits, stage, cost }) {
      const connections = await openConnections(2);
      const pool = createPool(connections);
      const [auth, query] = [waits('auth', 16), stage('query', () => pool((db) => db.query(cost('query', 8))))];
      const { run, close } = await underLoad(
        serve(() => auth().then(query)),
        { clients: 14, rounds: 5 },
      );
      return { run, close: () => (close(), connections.forEach((db) => db.close())) };
    },
  },
  {
    name: 'requests at a fixed rate, a rare slow miss',
    stages: ['cache', 'origin'],
    make({ waits }) {
      const [cache, origin] = [waits('cache', 4), waits('origin', 60)];
      let count = 0;
      return underLoad(
        serve(() => cache().then(() => count++ % 5 === 2 && origin())),
        { requests: 40, everyMs: 6 },
        'openLoad',
      );
    },
  },
  {
    name: 'requests at a rate that a lock cannot keep',
    stages: ['fetch', 'commit'],
    make({ waits }) {
      const [fetch, commit, lock] = [waits('fetch', 20), waits('commit', 8), pLimit(1)];
      return underLoad(
        serve(() => fetch().then(() => lock(commit))),
        { requests: 40, everyMs: 6 },
        'openLoad',
      );
    },
  },
  {
    name: 'a server that answers before its audit ends',
    stages: ['query', 'audit', 'render'],
    make({ waits, stage, cost }) {
      const [query, audit] = [waits('query', 14), waits('audit', 40)];
      const render = stage('render', () => spin(cost('render', 2)));
      return underLoad(
        serve(() => query().then(() => (void audit(), render()))),
        { clients: 2, rounds: 8, pauseMs: 10 },
      );
    },
  },
];
