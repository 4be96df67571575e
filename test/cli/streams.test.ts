import { join } from 'node:path';
import { ROOT } from '../support/child';
import { itemsOf, useCommand, WITH_STAGES } from './command-rig';

const { run, runPlain, sinkmeter, profile } = useCommand();

const STREAMS = `const { Duplex, PassThrough, Readable, Transform, Writable, compose } = require('node:stream');
  const { pipeline } = require('node:stream/promises');
  const rows = () => Readable.from([1, 2, 3]);
  const step = () => new Transform({ objectMode: true, transform: (row, _, done) => done(null, row) });
  class Store extends Writable {
    constructor() { super({ objectMode: true }); }
    _write(row, _, done) { setImmediate(done); }
  }
  const main = (work) => work();`;

const itemsIn = async (source: string, ...options: string[]) => {
  const { code, stderr, profile } = await run(`${STREAMS} main(async () => { ${source} });`, ...options);
  expect({ code, stderr }).toMatchObject({ code: 0 });
  return itemsOf(profile);
};

test('streams are named by class, with a number where two share one', async () => {
  const items = await itemsIn('await pipeline(rows(), step(), step(), ...[1, 2].map(step), new Store())');
  expect(items).toEqual({ Transform: 3, 'Transform#2': 3, 'Transform#3': 3, 'Transform#4': 3, Store: 3 });
});

test('streams are linked as they are piped, whether or not one runs inside the call of another', async () => {
  await itemsIn(`class Split extends Transform { _transform(row, _, done) { this.push(row); this.push(row); done(); } }
    await pipeline(rows(), new Split({ objectMode: true }), new PassThrough({ objectMode: true }), step(), new Store())`);
  const links = [
    { from: 'Split', to: 'Transform' },
    { from: 'Transform', to: 'Store' },
  ];
  expect(profile()).toMatchObject({ edges: [], links });
});

test('a chunk fails when its stream calls back with an error, throws, or is destroyed by one', async () => {
  await itemsIn(`class Refuses extends Store { _write(row, _, done) { done(new Error()); } }
    class Throws extends Store { _write() { throw new Error(); } }
    for (const stream of [new Refuses(), new Throws(), require('node:zlib').createGunzip()]) {
      try { stream.on('error', () => {}).write('not gzip'); } catch {}
    }`);
  const failed = profile().stages.map(({ name, items, failed }) => [name, items, failed]);
  expect(failed).toEqual([
    ['Refuses', 0, 1],
    ['Throws', 0, 1],
    ['Gunzip', 0, 8],
  ]);
});

test('a stream that ends in an error has a failure, wherever the error arose', async () => {
  await itemsIn(`const error = () => new Error('mine');
    const make = (Base, name, methods) => new ({ [name]: class extends Base {} })[name]({ objectMode: true, ...methods });
    const write = (row, _, done) => done();
    const streams = [
      make(Transform, 'InFlush', { transform: write, flush: (done) => done(error()) }),
      make(Transform, 'ThrowsInFlush', { transform: write, flush() { throw error(); } }),
      make(Writable, 'InFinal', { write, final: (done) => setImmediate(done, error()) }),
      make(Writable, 'InConstruct', { write, construct: (done) => setImmediate(done, error()) }),
      make(Writable, 'InDestroy', { write, destroy: (_, done) => done(error()) }),
      make(Writable, 'NoAutoDestroy', { write, autoDestroy: false, final: (done) => done(error()) }),
      make(Writable, 'Emits', { write(row, _, done) { done(); this.emit('error', error()); } }),
      make(Writable, 'Fine', { write }),
    ];
    for (const stream of streams) stream.on('error', () => {}).end(1);
    const between = make(Writable, 'BetweenChunks', { write }).on('error', () => {});
    between.write(1, () => between.destroy(error()));
    require('node:fs').createWriteStream('no/such/folder').on('error', () => {});
    const zlib = require('node:zlib');
    zlib.createGunzip().on('error', () => {}).end(zlib.gzipSync('cut off').subarray(0, 15)).resume();
    for await (const row of rows().pipe(make(Transform, 'LeftEarly', { transform: (row, _, done) => done(null, row) }))) break;`);
  const failed = profile()
    .stages.filter(({ failed }) => failed > 0)
    .map(({ name }) => name);
  const fine = profile()
    .stages.filter(({ failed }) => failed === 0)
    .map(({ name }) => name);
  expect(fine.sort()).toEqual(['Fine', 'LeftEarly']);
  expect(failed.sort().join(' ')).toBe(
    'BetweenChunks Emits Gunzip InConstruct InDestroy InFinal InFlush NoAutoDestroy ThrowsInFlush WriteStream',
  );
});

test('an error that nobody handles still ends the program', async () => {
  const { code, stderr, profile } = await run(
    `${STREAMS} const store = new Store(); store.write(1, () => store.destroy(new Error('mine')));`,
  );
  expect([code, profile.stages]).toMatchObject([1, [{ name: 'Store', items: 1, failed: 1 }]]);
  expect(stderr).toContain("Unhandled 'error' event");
});

test('a Transform with a _write of its own is flushed once', async () => {
  const { stdout } = await run(`${STREAMS} class Logs extends Transform {
      _write(...args) { super._write(...args); }
      _transform(row, _, done) { done(); }
      _flush(done) { console.log('flush'); done(); }
    }
    new Logs().end('row').resume();`);
  expect(stdout).toBe('flush\n');
});

test("a 'data' listener is not part of the stream that pushed to it", async () => {
  await itemsIn(`${WITH_STAGES} class Parser extends Transform { _transform(row, _, done) { this.push(row); done(); } }
    const parser = new Parser({ objectMode: true }).on('data', stage('listener'));
    for (const row of [1, 2, 3]) await new Promise((written) => setImmediate(() => parser.write(row, written)));`);
  expect([itemsOf(profile()), profile().edges]).toEqual([{ Parser: 3, listener: 3 }, []]);
});

test("an uncaught error is shown at the program's own line", async () => {
  const source = `new (require('node:stream').Writable)({ write() { throw new Error('mine'); } }).write('a');`;
  const [plain, measured] = [await runPlain(source), await run(source)].map(({ stderr }) => stderr.split('\n', 5));
  expect(measured).toEqual(plain);
});

test('a pipeline that is made again and again gives one set of stages', async () => {
  const items = await itemsIn('for (let file = 0; file < 50; file++) await pipeline(rows(), step(), new Store());');
  expect(items).toEqual({ Transform: 150, Store: 150 });
});

test('past 20 stages of one class, the rest are added up', async () => {
  const items = await itemsIn('await pipeline(rows(), ...Array.from({ length: 23 }, step), new Store())');
  expect([Object.keys(items).length, items['Transform#20'], items['Transform#others']]).toEqual([22, 3, 9]);
});

test('a stream of bytes counts bytes, from write, end and a corked batch', async () => {
  const items = await itemsIn(`const file = require('node:fs').createWriteStream('out');
    file.write('é'); file.cork(); file.write('ab'); file.write('ff', 'hex'); file.end('xyz');
    require('node:zlib').createGzip().end('hello').resume();`);
  expect(items).toEqual({ WriteStream: 8, Gzip: 5 });
});

test('a stream that calls its own methods, or swaps them, counts each chunk once', async () => {
  const items = await itemsIn(`
    class Batch extends Writable { _writev(chunks, done) { done(); } }
    class Each extends Writable {
      _write(chunk, _, done) { setImmediate(done); }
      _writev(chunks, done) { chunks.forEach((_, at) => this._write(null, '', at ? () => {} : done)); }
    }
    class Header extends Transform {
      _transform(row, _, done) { this._transform = (row, _, done) => setImmediate(done); setImmediate(done); }
    }
    for (const Class of [Batch, Each, Header]) await pipeline(rows(), new Class({ objectMode: true }));`);
  expect(items).toEqual({ Batch: 3, Each: 3, Header: 3 });
});

test('standard streams, sockets, HTTP, WebSockets and streams that only pass data on are left out', async () => {
  const items = await itemsIn(`const { once } = require('node:events');
    const { WebSocket, WebSocketServer } = require(${JSON.stringify(join(ROOT, 'node_modules/ws'))});
    console.log('out'); console.error('error');
    await once(new (require('node:worker_threads').Worker)('console.log(1)', { eval: true }), 'exit');
    const server = require('node:http').createServer((request, response) => request.pipe(response));
    new WebSocketServer({ server }).on('connection', (socket) => socket.close());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const address = '://127.0.0.1:' + server.address().port;
    await (await fetch('http' + address, { method: 'POST', body: 'hello' })).text();
    await once(new WebSocket('ws' + address), 'close');
    server.close().closeAllConnections();
    await pipeline(rows(), new PassThrough({ objectMode: true }), compose(step(), async function* (all) { yield* all; }), new Store());`);
  expect(items).toEqual({ Transform: 3, Store: 3 });
});

test('a stream that the program measures is not counted again', async () => {
  const items = await itemsIn(`${WITH_STAGES}
    const { latencyMonitor, throughputMonitor } = require(${JSON.stringify(join(ROOT, 'dist/cjs/streams/node'))});
    const store = sinkmeter.instrument(new Store(), { methods: ['_write'] });
    await pipeline(rows(), throughputMonitor({ name: 'read' }), latencyMonitor(step(), { name: 'flow' }), step(), store);`);
  expect(items).toEqual({ read: 3, flow: 3, Transform: 3, 'Store._write': 3 });
});

test("the program's own registry sees nothing of them", async () => {
  const { stdout } = await run(`${STREAMS} ${WITH_STAGES} sinkmeter.registry.onReport(console.log);
    pipeline(rows(), step(), new Store()).then(() => console.log(sinkmeter.registry.snapshot().stages));`);
  expect(stdout).toBe('[]\n');
});

test('--no-streams leaves them alone', async () => {
  expect(await itemsIn('await pipeline(rows(), step(), new Store())', '--no-streams')).toEqual({});
});

test('streams behave as they do unmeasured: values, order, errors, keys and context', async () => {
  const source = `${STREAMS} const log = (...values) => console.log(...values.map(String));
    const context = new (require('node:async_hooks').AsyncLocalStorage)();
    process.on('unhandledRejection', (error) => log('unhandled', error));
    const endings = {
      atOnce: (row, done) => done(null, row),
      later: (row, done) => setImmediate(done, null, row),
      fails: (row, done) => done(row === 2 ? new Error('bad row') : null, row),
      twice: (row, done) => (done(), done()),
      throws: () => { throw new Error('thrown'); },
      rejects: async (row, done) => { done(null, row); throw new Error('rejected'); },
    };
    main(async () => {
      for (const [name, end] of Object.entries(endings)) {
        const flow = new Transform({ objectMode: true, highWaterMark: 1, flush: (done) => done(null, 'last'),
          transform(row, encoding, done) { log(name, row, encoding, this === flow, context.getStore()); return end(row, done); } });
        const store = new Store();
        for (const event of ['drain', 'prefinish', 'finish', 'end', 'close', 'error']) {
          for (const stream of [flow, store]) stream.on(event, () => log(stream.constructor.name, event));
        }
        await new Promise((resolve) => {
          process.removeAllListeners('uncaughtException').on('uncaughtException', resolve);
          context.run(name, () => pipeline(rows(), flow.on('data', log), store)).then(resolve, resolve);
        }).then(log);
        log(Object.keys(flow), Object.keys(store), Object.getOwnPropertySymbols(store).length, store._write.length);
      }
      log(Error.stackTraceLimit, Error.prepareStackTrace, Duplex.prototype.write === Writable.prototype.write);
    });`;
  const plain = await runPlain(source);
  const measured = await run(source);
  expect(plain.stdout).toContain('unhandled Error: rejected');
  expect([measured.code, measured.stdout]).toEqual([0, plain.stdout]);
  expect(measured.profile.stages.map(({ name }) => name)).toEqual(['Transform', 'Store']);
});

test('the sample, which has no sinkmeter in it, gets a stage for each step', async () => {
  const { code, stdout } = await sinkmeter(['run', 'node', join(ROOT, '.build/samples/plain-streams.js')]);
  expect([code, stdout]).toEqual([0, 'Wrote 42049 rows\n']);
  expect(itemsOf(profile())).toEqual({
    Parser: 2_018_388,
    AddPosition: 42_049,
    ToJsonLines: 42_049,
    Gzip: 2_799_004,
    WriteStream: expect.any(Number),
  });
});
