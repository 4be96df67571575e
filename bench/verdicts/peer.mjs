// The other end of a program's sockets, in a process of its own. It takes one order over IPC, and answers it.
import { once } from 'node:events';
import { Agent, createServer as createHttpServer, request } from 'node:http';
import { connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import pLimit from 'p-limit';
import { hashSync } from './hash.mjs';
import { loops, sleep, times } from './kit.mjs';

const HOST = '127.0.0.1';

/** Keeps clients busy, and gives the mean time of a call. The first of each client, which connects, is left out. */
async function timeCalls({ clients, rounds, pauseMs = 0 }, call) {
  let sumMs = 0;
  await loops(clients, rounds + 1, async (client, round) => {
    const startedAt = performance.now();
    await call(client);
    if (round > 0) sumMs += performance.now() - startedAt;
    await sleep(pauseMs);
  });
  return { callMs: sumMs / (clients * rounds) };
}

async function listen(server) {
  await once(server.listen(0, HOST), 'listening');
  return { port: server.address().port };
}

const ORDERS = {
  httpLoad(order) {
    const { port, body } = order;
    const headers = body && { 'content-type': 'application/json' };
    const options = { host: HOST, port, method: body ? 'POST' : 'GET', headers, agent: new Agent({ keepAlive: true }) };
    return timeCalls(order, () => new Promise((done) => request(options, (r) => r.resume().on('end', done)).end(body)));
  },

  /** Sends each request at its time, whether earlier ones have been answered or not. */
  async openLoad({ port, requests, everyMs }) {
    const options = { host: HOST, port, agent: new Agent({ keepAlive: true }) };
    const timeOne = async (index) => {
      await sleep(index * everyMs);
      const startedAt = performance.now();
      await new Promise((done) => request(options, (r) => r.resume().on('end', done)).end());
      return performance.now() - startedAt;
    };
    const callsMs = await Promise.all(times(requests, timeOne));
    return { callMs: callsMs.reduce((sum, ms) => sum + ms) / requests };
  },

  lineLoad(order) {
    const sockets = [];
    return timeCalls(order, (client) => {
      const socket = (sockets[client] ??= connect({ host: HOST, port: order.port, noDelay: true }));
      socket.write('job\n');
      return once(socket, 'data');
    });
  },

  /** Answers each line, a number, after that many milliseconds. */
  lineServer({ places = Infinity }) {
    const limit = pLimit(places);
    const serve = (socket) =>
      createInterface(socket)
        .on('error', () => undefined)
        .on('line', (line) => limit(sleep, Number(line)).then(() => socket.write('done\n')));
    return listen(createServer({ noDelay: true }, serve));
  },

  /** Answers /12 after 12 milliseconds. */
  httpServer({ places = Infinity, computes = false }) {
    const [limit, spend] = [pLimit(places), computes ? hashSync : sleep];
    return listen(
      createHttpServer(({ url }, reply) => limit(spend, Number(url.slice(1))).then(() => reply.end('done'))),
    );
  },

  /** Answers /20/5/80 with 20 lines of 80 characters, one every 5 milliseconds. */
  feedServer() {
    const serve = async ({ url }, reply) => {
      const [lines, everyMs, length] = url.slice(1).split('/').map(Number);
      const startedAt = performance.now();
      for (let line = 0; line < lines; line++) {
        await sleep(startedAt + line * everyMs - performance.now());
        if (!reply.write(`${String(line).padEnd(length)}\n`)) await once(reply, 'drain');
      }
      reply.end();
    };
    return listen(createHttpServer({ noDelay: true }, serve));
  },
};

process.on('disconnect', () => process.exit());
process.on('message', async (order) => process.send(await ORDERS[order.kind](order)));
process.send('ready');
