import fc from 'fast-check';
import { InstrumentedSink, Latency, Throughput } from 'sinkmeter';
import { runScript } from '../../support/child';
import { createRig, deferred, settled } from '../../support/rig';

const small = fc.nat(4);
const sink = fc.nat(1);
const steps = fc.array(
  fc.oneof(
    {
      weight: 5,
      arbitrary: fc.record({ do: fc.constant('add'), sink, items: small, throws: fc.nat(5).map((n) => n === 0) }),
    },
    { weight: 3, arbitrary: fc.record({ do: fc.constant('write'), sink, items: fc.nat(7) }) },
    {
      weight: 3,
      arbitrary: fc.record({ do: fc.constant('reply'), which: small, failed: small, rejects: fc.boolean() }),
    },
    fc.record({ do: fc.constant('wait'), ms: fc.nat(2000) }),
    fc.record({ do: fc.constantFrom('dispose', 'flush'), sink }),
  ),
  { maxLength: 60, size: 'max' },
);

test('in any order of adds, batches, failures and disposal, the figures are those of a list of items', async () => {
  const property = fc.asyncProperty(steps, fc.boolean(), async (script, retries) => {
    const { registry, clock, items, latency, warnings } = createRig();
    class Sink extends InstrumentedSink {
      @Throughput({ registry, count: (rows) => rows, finishedBy: { method: 'write', retries }, reportBatchSize: 5 })
      @Latency()
      add(_rows: number, throws: boolean) {
        if (throws) throw new Error('full');
      }
      @Throughput({ registry, count: (rows) => rows, countFailed: (n) => n, countFailedInError: ({ n }) => n })
      async write(_rows: number, reply: Promise<number>) {
        return reply;
      }
    }
    const sinks = [0, 1].map(() => ({ real: new Sink(), waiting: [] as number[], disposed: false }));
    const batches = [];
    const model = { received: 0, processed: 0, failed: 0, sumMs: 0, unwritten: [] as number[] };
    const end = (starts: number[], outcome: 'processed' | 'failed') => {
      model[outcome] += starts.length;
      for (const startedAt of starts) model.sumMs += clock.ms - startedAt;
    };

    for (const step of script) {
      const own = sinks[step.sink];
      if (step.do === 'add') {
        const starts = Array(step.items).fill(clock.ms);
        model.received += step.items;
        if (step.throws) end(starts, 'failed');
        else own.waiting.push(...starts);
        try {
          own.real.add(step.items, step.throws);
        } catch {
          // The model has failed these items.
        }
      } else if (step.do === 'write') {
        const reply = deferred<number>();
        own.real.write(step.items, reply.promise).catch(() => {});
        batches.push({ own, reply, size: step.items, starts: own.waiting.splice(0, step.items) });
      } else if (step.do === 'reply' && batches.length > 0) {
        const [{ own, reply, size, starts }] = batches.splice(step.which % batches.length, 1);
        const failed = Math.min(step.failed, size);
        if (step.rejects) reply.reject({ n: failed });
        else reply.resolve(failed);
        await settled();
        const lost = starts.splice(Math.max(0, starts.length - failed));
        end(starts, 'processed');
        if (retries) own.waiting.unshift(...lost);
        else end(lost, 'failed');
      } else if (step.do === 'dispose') {
        if (!own.disposed && own.waiting.length > 0) model.unwritten.push(own.waiting.length);
        own.disposed = true;
        own.real[Symbol.dispose]();
      } else if (step.do === 'flush') {
        registry.flush();
      } else {
        clock.advance(step.ms ?? 0);
      }

      const { received, processed, failed, sumMs } = model;
      const inFlight = [...sinks.map(({ waiting }) => waiting), ...batches.map(({ starts }) => starts)].flat().length;
      expect(received).toBe(processed + failed + inFlight);
      expect(items('Sink.add') ?? { received, processed, failed, inFlight }).toMatchObject({
        received,
        processed,
        failed,
        inFlight,
      });
      expect(latency('Sink.add')?.sumMs ?? 0).toBe(sumMs);
      expect(items('Sink.write')?.inFlight ?? 0).toBe(batches.reduce((sum, { size }) => sum + size, 0));
    }
    expect(warnings.flatMap((line) => /(\d+) items? w\w+ accepted/.exec(line)?.[1] ?? []).map(Number)).toEqual(
      model.unwritten,
    );
  });
  await fc.assert(property, { seed: 17, numRuns: 150 });
});

test.each([
  ['', 1],
  ["process.on('exit', () => sink.write([1, 2]));", 0],
])('exit warns of items that were never written, after any last batch: %s', async (listener, warnings) => {
  const { stderr } = await runScript(`
    const { instrument, registry } = require('sinkmeter');
    const sink = instrument({ add() {}, write() {} }, { name: 'orders', methods: ['write'], count: (rows) => rows.length });
    instrument(sink, { name: 'orders', methods: ['add'], itemsName: 'orders', finishedBy: 'write' });
    sink.add();
    sink.add();
    registry.flush();
    ${listener}`);
  expect(stderr.split('[orders.add] 2 orders were accepted but never written')).toHaveLength(warnings + 1);
});
