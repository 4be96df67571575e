import { runScript } from '../../support/child';

const OPTIONS = ['{}', '{ count: () => 2 }', '{ slowMs: 1e6, stallAfterMs: 1e6 }', '{ attributes: () => ({ a: 1 }) }'];

const MAY_BE_OFF = '[s.send] The stack overflowed during a call, so the counts of this stage may be off\n';
const LOG_WARNINGS = 'registry.configure({ logger: { info() {}, warn: console.log } });';

test.each([...OPTIONS, '{ callback: true }', '{ throughput: {} }'])(
  'after a stack overflow the caller has its own error, the stage warns once, and later calls are exact, with %s',
  async (options) => {
    const { stdout, stderr } = await runScript(`
      const { instrument, registry } = require('sinkmeter');
      ${LOG_WARNINGS}
      const send = (deep, done) => { if (deep) sink.send(deep, () => done()); else done(); };
      const sink = instrument({ send }, { name: 's', callback: false, ...${options} });
      for (let round = 0; round < 3; round++) try { sink.send(true, () => {}); } catch (error) { console.log(error.name); }
      const before = registry.get('s.send').throughput;
      for (let call = 0; call < 100; call++) sink.send(false, () => {});
      const after = registry.get('s.send').throughput;
      console.log(before.failed > 1000, after.inFlight - before.inFlight, after.processed >= 100);`);
    expect([stdout, stderr]).toEqual([`${'RangeError\n'.repeat(3)}${MAY_BE_OFF}true 0 true\n`, '']);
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

test('a caught stack overflow in an async method stays caught, and the stage warns', async () => {
  const { code, stdout } = await runScript(`
    const { instrument, registry } = require('sinkmeter');
    ${LOG_WARNINGS}
    const sink = instrument({ async send() { await sink.send(); } }, { name: 's' });
    sink.send().catch((error) => console.log(error.name));`);
  expect([code, stdout]).toEqual([0, `RangeError\n${MAY_BE_OFF}`]);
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
