import { once } from 'node:events';
import { createServer, get, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import express from 'express';
import fastify from 'fastify';
import { instrument } from 'sinkmeter';
import { renderHtml, renderText } from 'sinkmeter/profile';
import { renderStatus, statusHandler, type StatusHandler } from 'sinkmeter/status';
import { tableOf } from '../../../src/registry/tracker-registry';
import { createRig, deferred } from '../../support/rig';

const NAME = '<img src=x>\u001b[31m';

const SERVERS: Record<string, (handler: StatusHandler) => Promise<Server>> = {
  'node:http': async (handler) => createServer(handler),
  Express: async (handler) => createServer(express().all('/status', handler)),
  async Fastify(handler) {
    const app = fastify().all('/status', (request, reply) => {
      reply.hijack();
      handler(request.raw, reply.raw);
    });
    await app.ready();
    return app.server;
  },
};

let server: Server;

// Only the profile's own timer is faked, so a test decides when a profile ends.
beforeEach(() => {
  const real = [
    'Date',
    'hrtime',
    'nextTick',
    'performance',
    'queueMicrotask',
    'setImmediate',
    'clearImmediate',
  ] as const;
  jest.useFakeTimers({ doNotFake: [...real, 'setInterval', 'clearInterval'] });
});
afterEach(async () => {
  jest.useRealTimers();
  if (!server?.listening) return;
  server.closeAllConnections();
  await once(server.close(), 'close');
});

async function serve(kind: string, mount = (handler: StatusHandler) => handler) {
  const { registry, clock } = createRig();
  const options = { name: NAME, registry };
  const work = instrument(() => clock.advance(5), { throughput: options, latency: options });
  server = await SERVERS[kind](mount(statusHandler({ registry })));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const send = (query = '', accept = '*/*', method = 'GET') =>
    get({ host: '127.0.0.1', port, path: `/status${query}`, method, headers: { accept }, agent: false });
  const open = async (...args: Parameters<typeof send>) =>
    (await once(send(...args), 'response'))[0] as IncomingMessage;
  const ask = async (...args: Parameters<typeof send>) => {
    const response = await open(...args);
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  };
  const profile = async (accept: string) => {
    const response = await open('?profile=10', accept);
    work();
    work();
    jest.advanceTimersByTime(10_000);
    return { type: response.headers['content-type'], body: await text(response) };
  };
  return { registry, work, send, open, ask, profile, profiling: () => tableOf(registry).tracer !== undefined };
}

describe.each(Object.keys(SERVERS))('on %s', (kind) => {
  test('the status comes as text, JSON or a page, and names stay text', async () => {
    const { registry, work, ask } = await serve(kind);
    work();
    expect(await ask()).toMatchObject({
      status: 200,
      headers: { 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-store' },
      body: `${renderStatus(registry.snapshot())}\n`,
    });
    expect(JSON.parse((await ask('', 'application/json')).body)).toEqual(registry.snapshot());
    const page = await ask('?token="a"', 'text/html');
    expect(page.headers).toMatchObject({ 'content-type': 'text/html; charset=utf-8', refresh: '5' });
    expect(page.body).toContain('&lt;img src=x&gt;\\u001b[31m');
    expect(page.body).toContain('href="?token=%22a%22&amp;profile=10"');
    expect(page.body).not.toMatch(/<img|<script/);
  });

  test('a profile covers only its own seconds, and comes in the same three forms', async () => {
    const { work, profile, profiling } = await serve(kind);
    work();
    const recorded = JSON.parse((await profile('application/json')).body);
    expect(recorded).toMatchObject({ wallMs: 10, stages: [{ name: NAME, calls: 2 }] });
    expect(await profile('*/*')).toEqual({ type: 'text/plain; charset=utf-8', body: `${renderText(recorded)}\n` });
    expect(await profile('text/html')).toEqual({ type: 'text/html; charset=utf-8', body: `${renderHtml(recorded)}\n` });
    expect(profiling()).toBe(false);
  });

  test('a length that is not a number of seconds up to 300 is a 400', async () => {
    const { ask, profiling } = await serve(kind);
    for (const given of ['301', '300.5', '0', '-1', '', 'ten', '10s', '0x10', 'Infinity', '%', '1&profile=2']) {
      expect([given, (await ask(`?profile=${given}`)).status]).toEqual([given, 400]);
    }
    expect(JSON.parse((await ask('?profile=ten', 'application/json')).body)).toEqual({
      error: 'profile must be a number of seconds above 0 and at most 300, got "ten"',
    });
    expect((await ask('?profile=<b>', 'text/html')).headers['content-type']).toMatch(/^text\/plain/);
    expect(profiling()).toBe(false);
  });

  test('a second profile is a 409 until the first has had all its time, and the status still answers', async () => {
    const { open, ask, profiling } = await serve(kind);
    const first = await open('?profile=300');
    jest.advanceTimersByTime(299_999);
    expect(await ask('?profile=1')).toMatchObject({ status: 409, headers: { 'retry-after': expect.any(String) } });
    expect([(await ask()).status, profiling()]).toEqual([200, true]);
    jest.advanceTimersByTime(1);
    expect(await text(first)).toMatch(/^Profile of /);
    expect((await open('?profile=0.5')).statusCode).toBe(200);
  });

  test('a client that goes away ends its profile', async () => {
    const closed = deferred();
    const { open, profiling } = await serve(kind, (handler) => (request, response) => {
      handler(request, response);
      response.once('close', closed.resolve);
    });
    (await open('?profile=300')).destroy();
    await closed.promise;
    expect(profiling()).toBe(false);
    expect((await open('?profile=1')).statusCode).toBe(200);
  });

  test('a client that left during authentication starts no profile', async () => {
    const [arrived, handled] = [deferred(), deferred()];
    const { send, profiling } = await serve(kind, (handler) => (request, response) => {
      response.once('close', () => setImmediate(() => handled.resolve(handler(request, response))));
      arrived.resolve();
    });
    const request = send('?profile=300').on('error', () => undefined);
    await arrived.promise;
    request.destroy();
    await handled.promise;
    expect(profiling()).toBe(false);
  });

  test('HEAD starts no profile, and other methods are a 405', async () => {
    const { ask, profiling } = await serve(kind);
    expect(await ask('?profile=10', '*/*', 'HEAD')).toMatchObject({ status: 200, body: '' });
    expect(await ask('?profile=10', '*/*', 'DELETE')).toMatchObject({ status: 405, headers: { allow: 'GET, HEAD' } });
    expect(profiling()).toBe(false);
  });
});

test('while measuring is off, the table and the page say so, and a profile is a 409', async () => {
  const { registry, work, ask, profiling } = await serve('node:http');
  work();
  registry.configure({ enabled: false });
  for (const accept of ['*/*', 'text/html']) expect((await ask('', accept)).body).toContain('Measuring is off');
  expect(await ask('?profile=10')).toMatchObject({ status: 409, body: expect.stringMatching(/^Measuring is off/) });
  expect(profiling()).toBe(false);
});

test("Fastify's own request and reply get an error that says what to pass", async () => {
  const app = fastify().get('/', statusHandler() as never);
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  server = app.server;
  const [response] = await once(get(url, { agent: false }), 'response');
  expect(JSON.parse(await text(response)).message).toMatch(/^statusHandler: .*pass request\.raw and reply\.raw/);
});

test('a wrong option is refused by name', () => {
  expect(() => statusHandler({ registry: {} as never })).toThrow(/^statusHandler: registry must be a TrackerRegistry/);
});
