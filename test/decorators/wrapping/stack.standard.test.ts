import { runScript } from '../../support/child';

const OPTIONS = ['{}', '{ count: () => 2 }', '{ slowMs: 1e6, stallAfterMs: 1e6 }', '{ attributes: () => ({ a: 1 }) }'];

test.each([...OPTIONS, '{ callback: true }', '{ throughput: {} }'])(
  'a caught stack overflow leaves nothing in flight, with %s',
  async (options) => {
    const { stdout, stderr } = await runScript(`
      const { instrument, registry } = require('sinkmeter');
      registry.configure({ logger: false });
      const sink = instrument({ send(done) { return sink.send(done); } }, { name: 's', ...${options} });
      for (let round = 0; round < 3; round++) try { sink.send(() => {}); } catch (error) { console.log(error.name); }
      const { inFlight, failed, processed } = registry.get('s.send').throughput;
      console.log(inFlight, processed, failed > 1000);`);
    expect([stdout, stderr]).toEqual([`${'RangeError\n'.repeat(3)}0 0 true\n`, '']);
  },
);

test.each([...OPTIONS, '{ callback: true }'])(
  'a measured call adds one frame to a stack trace, with %s',
  async (options) => {
    const { stdout } = await runScript(`
    const { instrument, registry } = require('sinkmeter');
    const { startProfile } = require('sinkmeter/profile');
    registry.configure({ logger: false });
    Error.stackTraceLimit = 100;
    let depth;
    class Sink { send() { depth = new Error().stack.split('\\n').length; } }
    const depths = (sink) => { const all = []; for (let call = 0; call < 20; call++) { sink.send(() => {}); all.push(depth); } return all; };
    const [plain] = depths(new Sink());
    const sink = instrument(new Sink(), ${options});
    const unprofiled = depths(sink);
    startProfile();
    console.log(...new Set([...unprofiled, ...depths(sink)].map((each) => each - plain)));`);
    expect(stdout).toBe('1\n');
  },
);

test('a caught stack overflow in an async method leaves nothing in flight', async () => {
  const { code, stdout } = await runScript(`
    const { instrument, registry } = require('sinkmeter');
    registry.configure({ logger: false });
    const sink = instrument({ async send() { await sink.send(); } }, { name: 's' });
    sink.send().catch((error) => console.log(error.name, registry.get('s.send').throughput.inFlight));`);
  expect([code, stdout]).toEqual([0, 'RangeError 0\n']);
});

test('a generator that overflows the stack does not lose the calls after it', async () => {
  const { stdout } = await runScript(`
    const { instrument, registry } = require('sinkmeter');
    registry.configure({ logger: false });
    const sink = instrument({ *send(deep) { if (deep) yield* sink.send(deep); } }, { name: 's' });
    for (let round = 0; round < 3; round++) try { sink.send(true).next(); } catch {}
    const before = registry.get('s.send').throughput;
    for (let call = 0; call < 100; call++) sink.send(false).next();
    const after = registry.get('s.send').throughput;
    console.log(after.received - before.received, after.processed - before.processed);`);
  expect(stdout).toBe('100 100\n');
});
