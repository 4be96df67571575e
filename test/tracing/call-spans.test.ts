import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { context, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { Observable } from 'rxjs';
import { instrument, type Warning } from 'sinkmeter';
import { createRig, deferred, settled } from '../support/rig';

const exporter = new InMemorySpanExporter();
let sdkFails = false;
const faulty = { onStart: () => sdkFails && JSON.parse('{'), onEnd() {}, async forceFlush() {}, async shutdown() {} };
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter), faulty] });
trace.setGlobalTracerProvider(provider);

let rig: ReturnType<typeof createRig>;
beforeEach(() => {
  rig = createRig();
  exporter.reset();
  sdkFails = false;
});

const traced = <F extends (...args: never[]) => unknown>(name: string, work: F, options: object = {}) =>
  instrument(work, { registry: rig.registry, name, span: true, ...options }) as F;
const activeName = () => (trace.getActiveSpan() as { name?: string } | undefined)?.name;
const ended = () => exporter.getFinishedSpans().map(({ name }) => name);

test('each call is a span of its stage, active after an await, and the parent of what it calls', async () => {
  const inner = traced('inner', activeName);
  const outer = traced('outer', async () => (await settled(), [activeName(), inner()]));
  expect([await outer(), activeName()]).toEqual([['outer', 'inner'], undefined]);
  const [child, parent] = exporter.getFinishedSpans();
  expect([child.parentSpanContext!.spanId, parent.name]).toEqual([parent.spanContext().spanId, 'outer']);
  for (let call = 0; call < 30; call++) inner();
  expect([ended().length, rig.items('inner')!.processed]).toEqual([32, 31]);
});

type Gate = Promise<void>;
const afterGate = (gate: Gate) => gate.then(activeName);

test.each<[string, (gate: Gate, done?: unknown) => unknown, (result: never) => unknown]>([
  ['a promise', afterGate, (promise) => promise],
  [
    'a lazy thenable',
    (gate) => ({ then: (ok: never, fail: never) => afterGate(gate).then(ok, fail) }),
    async (query) => await query,
  ],
  [
    'an async generator',
    async function* (gate) {
      yield await afterGate(gate);
    },
    async (values: AsyncIterable<unknown>) => {
      let last;
      for await (last of values);
      return last;
    },
  ],
  [
    'an Observable',
    (gate) => new Observable((to) => void afterGate(gate).then((name) => (to.next(name), to.complete()))),
    (values: Observable<unknown>) => values.toPromise(),
  ],
])('with %s, the span is active in the work and ends with it', async (_kind, work, use) => {
  const gate = deferred();
  const outcome = use(traced('s', work)(gate.promise) as never);
  await settled();
  expect(ended()).toEqual([]);
  gate.resolve();
  expect([await outcome, ended()]).toEqual(['s', ['s']]);
});

test("with a callback, the span ends first, and the callback runs in its caller's span", async () => {
  const write = traced('s', (_a: number, _b: number, done: () => void) => void setImmediate(done), { callback: true });
  const seen = await trace
    .getTracer('test')
    .startActiveSpan('caller', () => new Promise((resolve) => write(1, 2, () => resolve([activeName(), ended()]))));
  expect(seen).toEqual(['caller', ['s']]);
});

test("it has the call's attributes, even past the limit on series, and never an argument", () => {
  const send = traced('s', (_tenant: string, _secret: string) => {}, {
    attributes: (tenant: string) => ({ tenant }),
    maxAttributeSets: 1,
  });
  for (const tenant of ['a', 'b']) send(tenant, 'secret');
  traced('fixed', () => {}, { attributes: { region: 'eu' } })();
  expect(exporter.getFinishedSpans().map(({ attributes }) => attributes)).toEqual([
    { tenant: 'a' },
    { tenant: 'b' },
    { region: 'eu' },
  ]);
});

test('a failure has error.type and an error status, and no message', async () => {
  await expect(traced('s', async () => Promise.reject(new RangeError('secret')))()).rejects.toThrow('secret');
  traced('s', () => new TypeError('secret'), { isFailure: () => true })();
  expect(exporter.getFinishedSpans().map(({ attributes, status, events }) => [attributes, status, events])).toEqual([
    [{ 'error.type': 'RangeError' }, { code: SpanStatusCode.ERROR }, []],
    [{ 'error.type': 'TypeError' }, { code: SpanStatusCode.ERROR }, []],
  ]);
});

test.each([true, false])('a slow call names its trace, with span: %s', (span) => {
  const heard: Warning[] = [];
  rig.registry.onWarning((warning) => heard.push(warning));
  const slow = traced('s', () => rig.clock.advance(50), { span, slowMs: 10 });
  if (span) slow();
  else trace.getTracer('test').startActiveSpan('request', (request) => (slow(), request.end()));
  const { traceId } = exporter.getFinishedSpans()[0].spanContext();
  const message = `[s] Slow call: 50 ms, over the limit of 10 ms, in trace ${traceId}`;
  expect(heard).toEqual([{ name: 's', kind: 'slow', message, traceId }]);
});

test('a lazy result runs its subscriber in the context that subscribed', async () => {
  const tracer = trace.getTracer('app');
  const watch = traced('watch', () => new Observable((to) => void settled().then(() => (to.next(1), to.complete()))));
  const values = tracer.startActiveSpan('startup', () => watch());
  const seen = await tracer.startActiveSpan(
    'request',
    () => new Promise((resolve) => values.subscribe(() => resolve(activeName()))),
  );
  expect(seen).toBe('request');
});

test('it has the attributes of both kinds', () => {
  traced('s', () => {}, { throughput: { attributes: { a: 1 } }, latency: { attributes: () => ({ b: 2 }) } })();
  expect(exporter.getFinishedSpans()[0].attributes).toEqual({ a: 1, b: 2 });
});

test('the default turns spans on, and a stage can turn them off', () => {
  rig.registry.configure({ defaults: { span: true } });
  for (const span of [undefined, false]) traced(String(span), () => {}, { span })();
  expect(ended()).toEqual(['undefined']);
});

test('an SDK that throws does not reach the call', () => {
  sdkFails = true;
  expect([traced('s', () => 1)(), rig.items('s')!.processed]).toEqual([1, 1]);
  expect(rig.warnings).toEqual([expect.stringContaining('The OpenTelemetry tracer failed, so spans may be missing')]);
});

test('spans go to whichever provider is registered at the time of the call', () => {
  const work = traced('work', () => 1);
  const later = new InMemorySpanExporter();
  work();
  trace.disable();
  work();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(later)] }));
  work();
  expect([ended().length, later.getFinishedSpans().length]).toEqual([1, 1]);
  trace.disable();
  trace.setGlobalTracerProvider(provider);
});

function mostAncestors() {
  const parents = new Map(
    exporter.getFinishedSpans().map((span) => [span.spanContext().spanId, span.parentSpanContext?.spanId]),
  );
  const ancestorsOf = (id: string): number => (parents.get(id) === undefined ? 0 : 1 + ancestorsOf(parents.get(id)!));
  return Math.max(...[...parents.keys()].map(ancestorsOf));
}

test('the writes of a long stream do not chain into one trace', async () => {
  const writer = new Writable({ objectMode: true, write: (_row, _encoding, done) => void setImmediate(done) });
  await pipeline(Readable.from(Array(200).keys()), instrument(writer, { registry: rig.registry, span: true }));
  expect([ended().length, mostAncestors()]).toEqual([400, 1]);
});

test('a poll that schedules its next round stays under the span that started it', async () => {
  const done = deferred();
  const poll = traced(
    'poll',
    (left: number): void => void setImmediate(left > 0 ? () => poll(left - 1) : done.resolve),
  );
  await trace.getTracer('test').startActiveSpan('request', async (request) => {
    poll(20);
    await done.promise;
    request.end();
  });
  expect([
    ended().length,
    mostAncestors(),
    new Set(exporter.getFinishedSpans().map((span) => span.spanContext().traceId)).size,
  ]).toEqual([22, 1, 1]);
});
