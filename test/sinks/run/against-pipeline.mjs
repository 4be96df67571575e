// Runs each kind of Node stream to each ending, once with `pipeline` and once with `runWith`, and prints what both
// leave behind. It is a plain program, so that it runs on any version of Node and sees uncaught errors.
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { Duplex, PassThrough, Readable, Stream, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as turn } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { first, forEach, runWith, toWritable } from 'sinkmeter/sinks';
import streamx from 'streamx';

const boom = new Error('boom');
let uncaught = [];
let cleanUps = [];
process.on('uncaughtException', (error) => uncaught.push(error.message));
process.on('warning', (warning) => uncaught.push(warning.message));

const ignoreErrors = (stream) => stream.on('error', () => {});
const event = (emitter, name) => new Promise((resolve) => emitter.once(name, resolve));

async function turns() {
  for (let left = 10; left > 0; left--) await turn();
}

async function listen(server) {
  server.on('connection', (socket) => cleanUps.push(() => socket.destroy()));
  cleanUps.push(() => server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { host: '127.0.0.1', port: server.address().port };
}

async function sockets(options) {
  const server = net.createServer(options);
  const client = ignoreErrors(net.connect({ ...(await listen(server)), allowHalfOpen: true }));
  cleanUps.push(() => client.destroy());
  const [socket] = await once(server, 'connection');
  return { socket, client };
}

async function exchange() {
  const server = http.createServer();
  const request = ignoreErrors(http.request({ ...(await listen(server)), method: 'POST', agent: false }));
  request.flushHeaders();
  const [incoming, response] = await once(server, 'request');
  return { request, incoming, response };
}

async function http2Streams() {
  const server = http2.createServer();
  const { host, port } = await listen(server);
  const session = ignoreErrors(http2.connect(`http://${host}:${port}`));
  cleanUps.push(() => session.destroy());
  const client = ignoreErrors(session.request({ ':method': 'POST' }));
  const [stream] = await once(server, 'stream');
  return { stream, client };
}

const duplex = (options) => new Duplex({ read() {}, write: (_chunk, _encoding, done) => done(), ...options });
const pushed = (stream) => ({ stream, give: () => stream.push('a'), end: () => stream.push(null) });
const fedBy = (writer, stream, related) => ({
  stream,
  related,
  give: () => writer.write('a'),
  end: () => writer.end(),
  hangUp: () => writer.destroy(),
});

const SOURCES = {
  Readable: () => pushed(new Readable({ read() {} })),
  'Readable without autoDestroy': () => pushed(new Readable({ read() {}, autoDestroy: false })),
  'Readable that closes slowly': () =>
    pushed(new Readable({ read() {}, destroy: (error, done) => setImmediate(done, error) })),
  'Readable that fails to close': () =>
    pushed(new Readable({ read() {}, destroy: (error, done) => setImmediate(done, error ?? boom) })),
  Duplex: () => pushed(duplex()),
  'Duplex without allowHalfOpen': () => pushed(duplex({ allowHalfOpen: false })),
  'streamx Readable': () => pushed(new streamx.Readable()),
  'streamx Duplex': () => pushed(new streamx.Duplex()),
  'old stream'() {
    const stream = Object.assign(new Stream(), { readable: true });
    stream.destroy = (error = new Error('destroyed')) => {
      stream.destroyed = true;
      stream.emit('error', error);
      stream.emit('close');
    };
    return { stream, give: () => stream.emit('data', 'a'), end: () => stream.emit('end') };
  },
  PassThrough() {
    const stream = new PassThrough();
    return fedBy(stream, stream);
  },
  async socket() {
    const { socket, client } = await sockets({ allowHalfOpen: true });
    return { ...fedBy(client, socket), hangUp: () => client.resetAndDestroy() };
  },
  async "server's request"() {
    const { request, incoming, response } = await exchange();
    return fedBy(request, incoming, response.socket);
  },
  async "client's response"() {
    const { request, response } = await exchange();
    response.flushHeaders();
    const [incoming] = await once(request, 'response');
    return fedBy(response, incoming, request);
  },
  async 'HTTP/2 stream'() {
    const { stream, client } = await http2Streams();
    return { ...fedBy(client, stream), hangUp: undefined };
  },
};

const writable = (options) => new Writable({ write: (_chunk, _encoding, done) => setImmediate(done), ...options });

const DESTINATIONS = {
  Writable: () => ({ stream: writable() }),
  'Writable that is always full': () => ({ stream: writable({ highWaterMark: 1 }) }),
  'Writable without autoDestroy': () => ({ stream: writable({ autoDestroy: false }) }),
  'Writable that fails to write': () => ({ stream: writable({ write: (_chunk, _encoding, done) => done(boom) }) }),
  'Writable that fails to finish': () => ({ stream: writable({ final: (done) => done(boom) }) }),
  Duplex: () => ({ stream: duplex() }),
  gzip: () => ({ stream: createGzip() }),
  'streamx Writable': () => ({ stream: new streamx.Writable() }),
  socket: async () => ({ stream: (await sockets({ allowHalfOpen: true })).socket }),
  "client's request": async () => ({ stream: (await exchange()).request }),
  "server's response": async () => ({ stream: (await exchange()).response }),
  'HTTP/2 stream': async () => ({ stream: (await http2Streams()).stream }),
};

/** What happens once the first element has arrived. */
const ENDINGS = {
  'the source ends': ({ source }) => source.end(),
  'the source fails': ({ source }) => source.stream.destroy(boom),
  'the source is destroyed': ({ source }) => source.stream.destroy(),
  'the peer hangs up': ({ source }) => source.hangUp(),
  'the destination fails': ({ destination }) => destination.stream.destroy(boom),
  'the destination is destroyed': ({ destination }) => destination.stream.destroy(),
  'the signal aborts': ({ controller }) => controller.abort(),
};

const FLAGS = ['destroyed', 'readableEnded', 'writableEnded', 'writable', 'aborted'];
const nameOf = (error) => error && (error.name === 'AbortError' ? error.name : (error.code ?? error.message));
const flagsOf = (stream) => stream && Object.fromEntries(FLAGS.map((flag) => [flag, stream[flag]]));

/** Gives a function that tells the stream's state, with the errors that it has emitted. */
function observe({ stream, related }) {
  const errors = [];
  stream.on('error', (error) => errors.push(nameOf(error)));
  return async () => {
    await turns();
    const state = { ...flagsOf(stream), errors: [...errors], related: flagsOf(related) };
    return { ...state, hidesLaterErrors: stream.destroyed || stream.listenerCount('error') > 1 };
  };
}

const outcomeOf = (run) => run.then(() => 'resolved', nameOf);

const RUNNERS = {
  pipeline: (source, destination, { signal, end }) => pipeline(source, destination, { signal, end }),
  runWith: (source, destination, { signal, end }) => runWith(source, toWritable(destination, { end }), { signal }),
};

const results = [];

async function compare(name, scenario, runners = RUNNERS) {
  const result = { name };
  for (const [runnerName, runner] of Object.entries(runners)) {
    [uncaught, cleanUps] = [[], []];
    result[runnerName] = { ...(await scenario(runner)), uncaught: [...uncaught] };
    for (const cleanUp of cleanUps) cleanUp();
    await turns();
  }
  results.push(result);
}

function toEnding(makeSource, makeDestination, ending) {
  return async (runner) => {
    const [source, destination, controller] = [await makeSource(), await makeDestination(), new AbortController()];
    const [sourceState, destinationState] = [observe(source), observe(destination)];
    const outcome = outcomeOf(runner(source.stream, destination.stream, { signal: controller.signal }));
    const arrived = event(source.stream, 'data');
    source.give();
    await arrived;
    await turns();
    if (ending === ENDINGS['the peer hangs up'] && !source.hangUp) source.end();
    else ending({ source, destination, controller });
    // Here newer versions of `pipeline` give the error that stopping an HTTP message caused. `runWith` gives the first.
    const anyError = [ENDINGS['the signal aborts'], ENDINGS['the destination is destroyed']].includes(ending);
    const result = anyError ? (await outcome) === 'resolved' : await outcome;
    return { outcome: result, source: await sourceState(), destination: await destinationState() };
  };
}

for (const [endingName, ending] of Object.entries(ENDINGS)) {
  for (const [name, make] of Object.entries(SOURCES)) {
    await compare(`from a ${name}: ${endingName}`, toEnding(make, DESTINATIONS.Writable, ending));
  }
  for (const [name, make] of Object.entries(DESTINATIONS)) {
    await compare(`to a ${name}: ${endingName}`, toEnding(SOURCES.Duplex, make, ending));
  }
}

// A sink that needs no more is like a last function of `pipeline` that returns early, but it makes up no error.
for (const [name, make] of Object.entries(SOURCES)) {
  if (/old|streamx|fails to close/.test(name)) continue;
  const scenario = async (runner) => {
    const source = await make();
    const state = observe(source);
    const outcome = outcomeOf(runner(source.stream));
    source.give();
    return { outcome: await outcome, source: { ...(await state()), errors: undefined } };
  };
  await compare(`from a ${name}: the sink needs no more`, scenario, {
    pipeline: (source) => pipeline(source, async (chunks) => chunks.take(1).toArray()),
    runWith: (source) => runWith(source, first()),
  });
}

for (const allowHalfOpen of [true, false]) {
  for (const size of [5, 2_000_000]) {
    await compare(`an echo of ${size} bytes, allowHalfOpen: ${allowHalfOpen}`, async (runner) => {
      const { socket, client } = await sockets({ allowHalfOpen });
      client.end(Buffer.alloc(size));
      await turns();
      const [outcome, chunks] = await Promise.all([outcomeOf(runner(socket, socket, {})), client.toArray()]);
      return { outcome, echoed: Buffer.concat(chunks).length };
    });
  }
}

await compare('a Duplex that ends itself is piped to itself', async (runner) => {
  const written = [];
  const stream = duplex({ allowHalfOpen: false, write: (chunk, _, done) => done(void written.push(String(chunk))) });
  stream.push('a');
  stream.push(null);
  return { outcome: await outcomeOf(runner(stream, stream, {})), written };
});

await compare('a Duplex fails after its input has ended, while the destination finishes', async (runner) => {
  const source = pushed(duplex());
  const destination = { stream: writable({ final: () => setImmediate(() => source.stream.destroy(boom)) }) };
  const state = observe(destination);
  source.end();
  return { outcome: await outcomeOf(runner(source.stream, destination.stream, {})), destination: await state() };
});

await compare('the source has been read to its end before', async (runner) => {
  const [source, destination] = [Readable.from(['a']), writable()];
  await source.toArray();
  return { outcome: await outcomeOf(runner(source, destination, {})), destination: flagsOf(destination) };
});

await compare('a file is missing', async (runner) => {
  const [source, destination] = [createReadStream(new URL('missing', import.meta.url)), writable()];
  return { outcome: await outcomeOf(runner(source, destination, {})), destination: flagsOf(destination) };
});

for (const name of ['the source ends', 'the source fails', 'the signal aborts']) {
  const scenario = toEnding(SOURCES.Duplex, DESTINATIONS.Duplex, ENDINGS[name]);
  await compare(`with end: false: ${name}`, async (runner) => {
    const result = await scenario((source, destination, options) =>
      runner(source, destination, { ...options, end: false }),
    );
    // `pipeline` leaves its listeners on a stream that goes on being used. The sink takes its own away.
    return { ...result, destination: { ...result.destination, hidesLaterErrors: undefined } };
  });
}

await compare(
  'a server answers a request whose sink has failed',
  async (runner) => {
    const { request, incoming, response } = await exchange();
    request.write('a');
    const outcome = await outcomeOf(runner(incoming));
    response.writeHead(400).end();
    return { outcome, status: (await once(request, 'response'))[0].statusCode };
  },
  {
    pipeline: (source) => pipeline(source, DESTINATIONS['Writable that fails to write']().stream),
    runWith: (source) =>
      runWith(
        source,
        forEach(() => Promise.reject(boom)),
      ),
  },
);

console.log(JSON.stringify(results));
