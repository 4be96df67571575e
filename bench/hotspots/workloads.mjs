// The work whose cost is measured. Each takes over a second in a profile, so that the sampler is restarted.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { instrument } from '../../dist/esm/index.js';

const ROW = { id: 1, name: 'Holtsville', tags: ['a', 'b', 'c'], place: { latitude: 40.9, longitude: -72.6 } };

export const WORKLOADS = {
  computing() {
    for (let row = 0; row < 600_000; row++) JSON.parse(JSON.stringify(ROW));
  },

  /** Promises and nothing else: well over a million a second, even in a profile. */
  async promises() {
    const next = async (count) => count + 1;
    for (let count = 0; count < 1_400_000;) count = await next(count);
  },

  async 'measured-calls'() {
    const next = instrument(async (count) => count + 1, { name: 'next', logger: false });
    for (let count = 0; count < 400_000;) count = await next(count);
  },

  async 'round-trips'() {
    const server = createServer((socket) => socket.pipe(socket)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const socket = connect(server.address().port, '127.0.0.1');
    for (let trip = 0; trip < 40_000; trip++) {
      socket.write('ping');
      await once(socket, 'data');
    }
    socket.end();
    server.close();
  },
};
