// Puts a program's clients, or the servers that it calls, in another process on the loopback interface.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';

let peer;

async function startPeer() {
  const child = fork(new URL('peer.mjs', import.meta.url), { stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
  await once(child, 'message');
  return child;
}

/** Gives an order to the other process, which lives as long as this one. */
export async function ask(order) {
  const child = await (peer ??= startPeer());
  child.send(order);
  return (await once(child, 'message'))[0];
}

/** A program that is a server, under the load of `{ clients, rounds, pauseMs, body }`. */
export async function underLoad(server, load, kind = 'httpLoad') {
  await (peer ??= startPeer());
  if (!server.listening) await once(server.listen(0, '127.0.0.1'), 'listening');
  return { run: () => ask({ kind, port: server.address().port, ...load }), close: () => void server.close() };
}

/** Opens connections to a server that stands for a database. `query(ms)` on one takes that long. */
export async function openConnections(count, server = {}) {
  const { port } = await ask({ kind: 'lineServer', ...server });
  const open = async () => {
    const socket = connect({ host: '127.0.0.1', port, noDelay: true });
    const waiting = [];
    socket.on('data', (data) =>
      String(data)
        .match(/\n/g)
        .forEach(() => waiting.shift()()),
    );
    await once(socket, 'connect');
    const query = (ms) => new Promise((done) => (waiting.push(done), socket.write(`${ms}\n`)));
    return { query, close: () => socket.destroy() };
  };
  return Promise.all(Array.from({ length: count }, open));
}

/** Lends each of its resources to one job at a time. */
export function createPool(resources) {
  const free = [...resources];
  const waiting = [];
  return async (job) => {
    const resource = free.pop() ?? (await new Promise((lend) => waiting.push(lend)));
    try {
      return await job(resource);
    } finally {
      if (waiting.length > 0) waiting.shift()(resource);
      else free.push(resource);
    }
  };
}
