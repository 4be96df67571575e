import { execFile } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { Readable, Transform } from 'node:stream';
import { promisify } from 'node:util';
import { instrument } from 'sinkmeter';
import { createRig } from '../support/rig';

test("methods: 'all' leaves members that are classes as they are", () => {
  const { registry } = createRig();
  const classes = { Row: class {}, Emitter: EventEmitter, Promise };
  const target = { ...classes, send: function () {}, *rows() {} };
  const { send, rows } = target;
  instrument(target, { methods: 'all', latency: { registry } });
  expect(target).toMatchObject(classes);
  expect([target.send === send, target.rows === rows]).toEqual([false, false]);
  expect(() => instrument(target, { methods: ['Row'] })).toThrow('methods names Row, which is a class');
});

test('except takes methods out of the selection, and is checked', () => {
  const { registry } = createRig();
  const make = () => ({ send() {}, health() {} });
  const target = make();
  const { send, health } = target;
  instrument(target, { methods: 'all', except: ['health'], latency: { registry } });
  expect([target.send === send, target.health === health]).toEqual([false, true]);
  expect(() => instrument(make(), { except: ['helth'] })).toThrow('except names helth, which is not one of its');
  expect(() => instrument(make(), { except: ['send'] })).toThrow('except leaves no method to measure');
});

test("a function's members stay live in both directions, those that it gains later too", () => {
  const { registry } = createRig();
  const stub = Object.assign(() => Object.assign(stub, { calls: stub.calls + 1, called: true }).answer, {
    calls: 0,
    answer: 1,
  });
  const measured = instrument(stub, { latency: { registry } });
  measured.answer = 2;
  expect([measured(), measured.calls, Reflect.get(measured, 'called')]).toEqual([2, 1, true]);
});

test("a member that only a proxy's trap knows of can be read", () => {
  const { registry } = createRig();
  const mock = new Proxy(() => {}, { get: (target, key) => (key === 'mock' ? 'state' : Reflect.get(target, key)) });
  expect(Reflect.get(instrument(mock, { latency: { registry } }), 'mock')).toBe('state');
});

test('push(null) ends a stream and is no item, but is one for an object that is no stream', async () => {
  const { registry, items, latency } = createRig();
  const step = new Transform({ objectMode: true, transform: (value, _encoding, done) => done(null, value) });
  instrument(step, { throughput: { registry }, latency: {} });
  expect(await Readable.from([1, 2, 3]).pipe(step).toArray()).toEqual([1, 2, 3]);
  instrument({ push(_item: unknown) {} }, { throughput: { registry, name: 'list' } }).push(null);
  expect([items('Transform.push')?.processed, latency('Transform.push')?.count, items('list.push')?.processed]).toEqual(
    [3, 3, 1],
  );
});

test("methods: 'all' leaves new working for a constructor that looks like a method", () => {
  const rig = createRig();
  function Point(this: { x: number }, x: number) {
    this.x = x;
  }
  class Client {}
  const library = Object.assign(Object.create({ Inherited: Point }), {
    Point,
    Client: Client.bind(undefined),
    SayHello: function () {
      return 'hello';
    },
  });
  instrument(library, { methods: 'all', name: 'library', registry: rig.registry });
  class Pixel extends library.Point {}
  expect([new library.Point(1), new library.Inherited(2)]).toStrictEqual([new Point(1), new Point(2)]);
  expect([new library.Client() instanceof Client, new Pixel() instanceof Pixel]).toEqual([true, true]);
  expect([library.SayHello(), rig.registry.snapshot().stages.map(({ name }) => name)]).toEqual([
    'hello',
    ['library.SayHello'],
  ]);
});

test('a function with its own promise version is measured through util.promisify too', async () => {
  const { registry, items, reports } = createRig();
  const measured = instrument(execFile, { registry, callback: true });
  const running = promisify(measured)(process.execPath, ['--print', '6 * 7']);
  expect([running.child.pid, items('execFile')!.inFlight]).toEqual([expect.any(Number), 1]);
  expect(await running).toEqual({ stdout: '42\n', stderr: '' });
  await measured[Symbol.asyncDispose]();
  expect(reports.map(({ name, run }) => [name, run.count])).toEqual([
    ['execFile', 1],
    ['execFile', 1],
  ]);
});
