// Runs random pairings of a kind of result with uses of it, plain and measured, and throws at the first difference.
// It is a program of its own, because only a real process reports unhandled rejections.
const assert = require('node:assert/strict');
const { AsyncLocalStorage } = require('node:async_hooks');
const { setImmediate: nextTurn } = require('node:timers/promises');
const fc = require('fast-check');
const { instrument, registry: defaultRegistry, TrackerRegistry } = require('sinkmeter');
const KINDS = require('./kinds.cjs');
const USES = require('./uses.cjs');

const [seed, numRuns] = process.argv.slice(2, 4).map(Number);
if (process.argv.includes('--async-context')) new AsyncLocalStorage().enterWith('request');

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

async function run({ kind, maker, caller, fails, when, method }, measure) {
  const seen = { notes: [], starts: 0, unhandled: (unhandled = []) };
  const noteFor = (who) => (value) => void seen.notes.push(`${who}: ${String(value)}`);
  const start = () => {
    seen.starts++;
    return new Promise((resolve, reject) => WHEN[when](() => (fails ? reject(new Error('failed')) : resolve('value'))));
  };
  let made;
  const work = () => {
    made = KINDS[kind].make(start);
    USES[maker](made, noteFor('maker'));
    return made;
  };
  const result = measure({ send() {}, [method]: work })[method]();
  USES[caller](result, noteFor('caller'));
  for (let turn = 0; turn < 6; turn++) await Promise.all([otherWork(), nextTurn()]);
  return { ...seen, same: result === made };
}

async function compare(scenario) {
  const { kind, maker, caller, fails, layers, options, method } = scenario;
  const { derived = false, lazy = false } = KINDS[kind];
  const warnings = [];
  const registry = new TrackerRegistry({ logger: { info() {}, warn: (line) => warnings.push(line) }, clock: () => 0 });
  const plain = await run(scenario, (target) => target);
  const measured = await run(scenario, (target) => {
    for (const name of layers) instrument(target, { throughput: { registry, name }, latency: options });
    return target;
  });

  const replaced = derived && method === 'send';
  assert.equal(measured.same, !replaced);
  assert.equal(measured.starts, plain.starts);
  // A derived promise settles one microtask later, which may change who hears first.
  const inOrder = ({ notes }) => (replaced ? notes.toSorted() : notes);
  assert.deepEqual(inOrder(measured), inOrder(plain));
  assert.deepEqual(measured.unhandled, plain.unhandled);
  if (method === 'close') return;

  if (lazy && caller === 'ignores it') return;
  for (const name of layers) {
    const { processed, failed, inFlight } = registry.get(`${name}.send`).throughput;
    assert.deepEqual(
      { processed, failed, inFlight },
      { processed: Number(!fails), failed: Number(fails), inFlight: 0 },
    );
  }
  // The hook is not told whom `for await` listens to, and says so.
  if (![maker, caller].includes('loops over it with for await')) assert.deepEqual(warnings, []);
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
  options: fc.constantFrom({}, { slowMs: 1000 }),
});

fc.assert(fc.asyncProperty(scenarios, compare), { seed, numRuns }).then(
  () => console.log(`${numRuns} agree`),
  (error) => console.log(error.message, error.cause),
);
