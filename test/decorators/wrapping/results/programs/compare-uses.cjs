// Runs random pairings of a kind of result with uses of it, plain and measured, and throws at the first difference.
// It is a program of its own, because only a real process reports unhandled rejections.
const assert = require('node:assert/strict');
const { AsyncLocalStorage } = require('node:async_hooks');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { context, trace } = require('@opentelemetry/api');
const { AsyncLocalStorageContextManager } = require('@opentelemetry/context-async-hooks');
const { BasicTracerProvider } = require('@opentelemetry/sdk-trace-base');
const fc = require('fast-check');
const { instrument, registry: defaultRegistry, TrackerRegistry } = require('sinkmeter');
const KINDS = require('./kinds.cjs');
const SET_UPS = require('./set-ups.cjs');
const { HIDDEN, USES } = require('./uses.cjs');

const HAS_HOOK = !process.argv.includes('--no-hook');
const [seed, numRuns] = process.argv.slice(2, 4).map(Number);
if (process.argv.includes('--async-context')) {
  new AsyncLocalStorage().enterWith('request');
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(new BasicTracerProvider());
}

// A close() on an object that has no stage yet logs here.
defaultRegistry.configure({ logger: false });

let unhandled = [];
process.on('unhandledRejection', (error) => unhandled.push(String(error)));
process.on('rejectionHandled', () => {});

const WHEN = { 'at once': (end) => end(), 'in a microtask': queueMicrotask, 'in the next turn': setImmediate };

/** Promise work that has nothing to do with the result, as a busy program always has. */
async function otherWork() {
  const forward = async () => Promise.resolve();
  for (let step = 0; step < 5; step++) await Promise.all([forward(), step]);
}

async function run({ kind, maker, caller, fails, when, method, earlier, together }, measure) {
  const seen = { notes: [], starts: 0, same: [], unhandled: (unhandled = []) };
  const noteFor = (who) => (value) => void seen.notes.push(`${who}: ${String(value)}`);
  let made;
  const work = (start, use) => {
    made = KINDS[kind].make(start);
    use(made);
    return made;
  };
  const target = measure({ send() {}, [method]: KINDS[kind].inAsyncMethod ? async (...args) => work(...args) : work });
  for (let call = 0; call < earlier; call++) await target[method](async () => {}, USES['ignores it']);
  for (let call = 0; call < together; call++) {
    const start = () => {
      seen.starts++;
      return new Promise((resolve, reject) => WHEN[when](() => (fails ? reject(new Error(call)) : resolve(call))));
    };
    const result = target[method](start, (result) => USES[maker](result, noteFor('maker')));
    seen.same.push(result === made);
    USES[caller](result, noteFor('caller'));
  }
  for (let turn = 0; turn < 6; turn++) await Promise.all([otherWork(), nextTurn()]);
  return seen;
}

async function compare(scenario) {
  const { kind, maker, caller, fails, layers, setUp, method, earlier, together } = scenario;
  const { derived = false, needsHook = false } = KINDS[kind];
  const lazy = KINDS[kind].lazy || (needsHook && !HAS_HOOK);
  const { options, begin, off = false } = SET_UPS[setUp];
  const warnings = [];
  const clock = () => 0;
  const registry = new TrackerRegistry({ logger: { info() {}, warn: (line) => warnings.push(line) }, clock });
  const plain = await run(scenario, (target) => target);
  const end = begin?.(registry);
  const measured = await run(scenario, (target) => {
    for (const name of layers) instrument(target, { registry, name, ...options });
    return target;
  }).finally(end);

  const mayBeReplaced = method === 'send' && (off ? KINDS[kind].inAsyncMethod : derived);
  if (!mayBeReplaced) assert.deepEqual(measured.same, plain.same);
  assert.equal(measured.starts, plain.starts);
  // A derived promise settles one microtask later, which may change who hears first.
  const inOrder = (list) => (mayBeReplaced ? list.toSorted() : list);
  assert.deepEqual(inOrder(measured.notes), inOrder(plain.notes));
  // No unhandled rejection is ever invented. One that is missing has been logged, and an async method's is never missing.
  const notReported = [...plain.unhandled];
  for (const error of measured.unhandled)
    assert.ok(notReported.splice(notReported.indexOf(error) >>> 0, 1).length, error);
  if (KINDS[kind].inAsyncMethod && method === 'send') assert.deepEqual(notReported, []);
  const isHandledLate = [maker, caller].includes('listens two turns later');
  if (notReported.length > 0 && !isHandledLate && method === 'send' && !KINDS[kind].isSubclass)
    assert.match(warnings.join(), /is logged here/);
  if (method === 'close' || off || (lazy && caller === 'ignores it')) return;

  for (const name of layers) {
    const { processed, failed, inFlight } = registry.get(`${name}.send`).throughput;
    assert.deepEqual(
      { processed, failed, inFlight },
      { processed: earlier + (fails ? 0 : together), failed: fails ? together : 0, inFlight: 0 },
    );
  }
  // A rejection with a hidden listener may be logged although it is handled. With no hook, every listener is hidden.
  const isHidden = maker in HIDDEN || caller in HIDDEN || !HAS_HOOK;
  if (plain.unhandled.length === 0 && !isHidden) assert.deepEqual(warnings, []);
}

const oneOf = (table) => fc.constantFrom(...Object.keys(table));
const use = fc.oneof({ arbitrary: fc.constant('ignores it'), weight: 1 }, { arbitrary: oneOf(USES), weight: 2 });
const scenarios = fc.record({
  kind: oneOf(KINDS),
  maker: use,
  caller: use,
  fails: fc.constantFrom(true, true, false),
  when: oneOf(WHEN),
  method: fc.constantFrom('send', 'send', 'close'),
  layers: fc.constantFrom(['inner'], ['inner', 'outer']),
  setUp: oneOf(SET_UPS),
  // A method's first calls are inspected. Only later ones take the wrapper's quick paths.
  earlier: fc.constantFrom(0, 1, 12),
  together: fc.constantFrom(1, 1, 3),
});

fc.assert(fc.asyncProperty(scenarios, compare), { seed, numRuns }).then(
  () => console.log(`${numRuns} agree`),
  (error) => console.log(error.message, error.cause),
);
