import { fetch, Pool } from 'undici';
import { ORIGIN } from '../harness/http-server.mjs';

export default {
  'requests through a pool, and close()': {
    async run({ measure, note }) {
      const pool = measure(new Pool(ORIGIN, { connections: 2 }), { methods: ['request'] });
      const responses = await Promise.all(['/', '/missing', '/'].map((path) => pool.request({ path, method: 'GET' })));
      for (const { statusCode, body } of responses) note([statusCode, await body.json()]);
      await note(pool.close());
      await note(pool.request({ path: '/', method: 'GET' }));
    },
    figures: { request: [3, 1] },
  },
  'a request with a callback': {
    async run({ measure, note }) {
      const pool = measure(new Pool(ORIGIN), { methods: ['request'], callback: true });
      const { body } = await new Promise((resolve) => pool.request({ path: '/', method: 'GET' }, (_, r) => resolve(r)));
      await note(body.text());
      await pool.close();
    },
    figures: { request: [1, 0] },
  },
  'fetch, and an abort': {
    async run({ measure, note }) {
      const get = measure(fetch);
      await note((await get(ORIGIN)).json());
      await note(get(`${ORIGIN}/hang`, { signal: AbortSignal.timeout(10) }));
    },
    figures: { it: [1, 1] },
  },
};
