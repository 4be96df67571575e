import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/**
 * A server on loopback that stores batches of items, and fails as a case tells it to. `idsIn(body)` reads a request's
 * items, and `answer(results, body)` makes the reply from each one's `{ id, stored }`.
 */
export async function startHttpReceiver({ idsIn, answer = () => ({}), headers }) {
  const refused = new Set();
  let gate;
  const receiver = {
    /** The id of each item that was stored, as often as it was. */
    ids: [],
    /** How many items were in requests that got an error status. */
    turnedAway: 0,
    /** Gives the error status for a request's ids, or nothing to serve it. */
    statusFor: () => undefined,
    stored: () => receiver.ids.length,
    refuse: (ids) => ids.forEach((id) => refused.add(id)),
    breakDown: () => void (receiver.statusFor = () => 400),
    recover() {
      refused.clear();
      receiver.statusFor = () => undefined;
    },
    /** Answers the next request with a status that the client tries again by itself. */
    failOnce() {
      const statuses = [503];
      receiver.statusFor = () => statuses.pop();
    },
    /** Keeps requests waiting until the function that it gives is called. */
    hold() {
      let release;
      gate = new Promise((resolve) => (release = resolve));
      return release;
    },
    close() {
      server.close().closeAllConnections();
    },
  };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    await gate;
    const ids = idsIn(body);
    const status = receiver.statusFor(ids);
    response.writeHead(status ?? 200, { 'content-type': 'application/json', ...headers });
    if (status !== undefined) {
      receiver.turnedAway += ids.length;
      return void response.end('{}');
    }
    receiver.ids.push(...ids.filter((id) => !refused.has(id)));
    const results = ids.map((id) => ({ id, stored: !refused.has(id) }));
    response.end(JSON.stringify(answer(results, body)));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  receiver.origin = `http://127.0.0.1:${server.address().port}`;
  return receiver;
}
