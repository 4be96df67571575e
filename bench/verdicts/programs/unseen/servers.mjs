// HTTP servers under load. The time of each is that of a request.
import { createServer } from 'node:http';
import express from 'express';
import fastify from 'fastify';
import { underLoad } from '../../network.mjs';
import { hash, hashSync, postgres, query, redis, remoteService, script } from '../../work.mjs';

function expressServer(handle) {
  const app = express().use(express.json());
  app.all('/', (request, reply, next) => handle(request).then(() => reply.json({ ok: true }), next));
  return createServer(app);
}

async function fastifyServer(handle) {
  const app = fastify().get('/', async (request) => (await handle(request), { ok: true }));
  await app.ready();
  return app.server;
}

export default [
  {
    name: 'login that audits after it answers',
    stages: ['findUser', 'checkPassword', 'audit'],
    async make(kit) {
      const [pool, auditLog] = [await postgres(2), await remoteService({ name: 'audit log' })];
      const findUser = kit.stage('findUser', () => query(pool, kit.cost('findUser', 1)));
      const checkPassword = kit.stage('checkPassword', () => hash(kit.cost('checkPassword', 10)));
      const audit = kit.stage('audit', () => auditLog(kit.cost('audit', 30)));
      const audits = [];
      const server = expressServer(async () => {
        await checkPassword(await findUser());
        audits.push(audit());
      });
      const load = await underLoad(server, { clients: 2, rounds: 10, pauseMs: 5, body: '{"user":"ada"}' });
      return { run: load.run, close: () => Promise.all([load.close(), ...audits]) };
    },
  },
  {
    name: 'product page that asks three sources',
    stages: ['getStock', 'getReviews', 'recommend'],
    async make(kit) {
      const [pool, shop] = [await postgres(2), await remoteService({ name: 'shop' })];
      const getStock = kit.stage('getStock', () => query(pool, kit.cost('getStock', 2)));
      const getReviews = kit.stage('getReviews', () => shop(kit.cost('getReviews', 8)));
      const recommend = kit.stage('recommend', () => shop(kit.cost('recommend', 22)));
      const server = await fastifyServer(() => Promise.all([getStock(), getReviews(), recommend()]));
      return underLoad(server, { clients: 3, rounds: 7, pauseMs: 2 });
    },
  },
  {
    name: 'sessions and reports on one connection',
    stages: ['loadSession', 'runReport'],
    async make(kit) {
      const pool = await postgres(1);
      const loadSession = kit.stage('loadSession', () => query(pool, kit.cost('loadSession', 0.3)));
      const runReport = kit.stage('runReport', () => query(pool, kit.cost('runReport', 24)));
      let requests = 0;
      const server = expressServer(async () => {
        const wantsReport = ++requests % 10 === 0;
        await loadSession();
        if (wantsReport) await runReport();
      });
      return underLoad(server, { clients: 6, rounds: 10, pauseMs: 2 });
    },
  },
  {
    name: 'pages rendered on a busy event loop',
    stages: ['readCache', 'loadMenu', 'renderHtml'],
    async make(kit) {
      const [connection, menus] = [await redis(), await remoteService({ name: 'menus' })];
      const readCache = kit.stage('readCache', () => script(connection, kit.cost('readCache', 0.3)));
      const loadMenu = kit.stage('loadMenu', () => menus(kit.cost('loadMenu', 4)));
      const renderHtml = kit.stage('renderHtml', () => hashSync(kit.cost('renderHtml', 3.5)));
      const server = await fastifyServer(async () => renderHtml(await loadMenu(await readCache())));
      return underLoad(server, { clients: 8, rounds: 6 });
    },
  },
  {
    name: 'checkout with a provider that takes two',
    stages: ['quoteShipping', 'charge', 'saveOrder'],
    async make(kit) {
      const [pool, carrier] = [await postgres(2), await remoteService({ name: 'carrier' })];
      const payments = await remoteService({ name: 'payments', places: 2 });
      const quoteShipping = kit.stage('quoteShipping', () => carrier(kit.cost('quoteShipping', 14)));
      const charge = kit.stage('charge', () => payments(kit.cost('charge', 9)));
      const saveOrder = kit.stage('saveOrder', () => query(pool, kit.cost('saveOrder', 0.7)));
      const server = expressServer(async () => saveOrder(await charge(await quoteShipping())));
      return underLoad(server, { clients: 8, rounds: 5, body: '{"cart":[3,5,8]}' });
    },
  },
  {
    name: 'gateway whose requests share a token refresh',
    stages: ['refreshToken', 'forward'],
    async make(kit) {
      const upstream = await remoteService({ name: 'upstream' });
      const refreshToken = kit.stage('refreshToken', () => upstream(kit.cost('refreshToken', 35)));
      const forward = kit.stage('forward', () => upstream(kit.cost('forward', 3)));
      let token;
      let uses = 0;
      // A token is good for twelve requests.
      const getToken = kit.stage('getToken', () => (uses++ % 12 === 0 ? (token = refreshToken()) : token));
      const server = await fastifyServer(async () => forward(await getToken()));
      return underLoad(server, { clients: 4, rounds: 11, pauseMs: 1 });
    },
  },
];
