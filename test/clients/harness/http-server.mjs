import { once } from 'node:events';
import { createServer } from 'node:http';

/** The least time that an answer takes. The timer is set a little longer, because timers may fire early. */
export const ANSWER_MS = 20;

const server = createServer((request, response) => {
  request.resume();
  if (request.url.startsWith('/hang')) return;
  response.writeHead(request.url.startsWith('/missing') ? 404 : 200, { 'content-type': 'application/json' });
  // The headers go first, so that a call which ends with them is seen to be too short.
  response.flushHeaders();
  setTimeout(() => response.end('{"answer":42}'), ANSWER_MS + 5);
});
await once(server.listen(0, '127.0.0.1').unref(), 'listening');

/** A server on loopback. Paths under /missing give 404, those under /hang no answer, and all others some JSON. */
export const ORIGIN = `http://127.0.0.1:${server.address().port}`;
