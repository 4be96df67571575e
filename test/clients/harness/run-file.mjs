// Runs the cases of one file and sends each verdict to run.mjs. A case is an object with these members:
//
//   run({ measure, note })  The program. `measure(target, options)` is instrument(), or nothing in the plain run.
//                           `note(value)` records a value, or how a promise settles. Await it to wait for that.
//   figures                 For each stage, [processed, failed]. No call may be left in flight.
//   atLeastMs               For each stage, a time that even its shortest call must have taken.
//   unhandled               How many rejections the program leaves unhandled. The default is none.
//   sameObject              The caller gets the method's own result, so such a rejection is logged and not reported.
//                           With measuring off, that holds for every case.
//   warns                   A pattern for the one warning that is expected. The default is no warning.
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { instrument, TrackerRegistry } from '../../../dist/esm/index.js';
import { checkAll, SET_UPS } from './set-ups.mjs';
import { until } from './wait.mjs';

const SETTLE_MS = 10_000;

const MEASURING_OFF = { off: true, begin: (registry) => registry.configure({ enabled: false }) };

let unhandled = [];
process.on('unhandledRejection', (error) => unhandled.push(describe(error)));

function describe(error) {
  return `${error?.constructor?.name}: ${error?.message}`;
}

async function observe(run, measure) {
  const seen = { notes: [], unhandled: (unhandled = []) };
  const note = async (value) => {
    if (typeof value?.then !== 'function') seen.notes.push(value instanceof Error ? describe(value) : value);
    else await value.then(note, (error) => seen.notes.push({ rejected: describe(error) }));
  };
  await run({ measure, note });
  for (let turn = 0; turn < 3; turn++) await nextTurn();
  return seen;
}

async function check(testCase, { options: common, begin, off = false }) {
  const { run, unhandled = 0, sameObject = off } = testCase;
  const [warnings, logged] = [[], []];
  const warn = (line) => {
    const isRejection = sameObject && unhandled > 0 && line.includes('its error is logged here');
    (isRejection ? logged : warnings).push(line);
    if (isRejection) process.emit('rejectionLogged');
  };
  const registry = new TrackerRegistry({ logger: { info() {}, warn } });
  const plain = await observe(run, (target) => target);
  const end = begin?.(registry);
  const measure = (target, options) => instrument(target, { registry, name: 'it', ...common, ...options });
  const measured = await observe(run, measure).finally(end);
  assert.notDeepEqual(plain.notes, [], 'The case notes nothing.');
  assert.equal(plain.unhandled.length, unhandled, `The plain run left unhandled: ${plain.unhandled}`);
  assert.deepEqual(measured, sameObject && logged.length === unhandled ? { ...plain, unhandled: [] } : plain);
  if (off) assert.deepEqual([registry.snapshot().stages, warnings], [[], []]);
  else await checkFigures(testCase, registry, warnings);
}

async function checkFigures({ figures, atLeastMs = {}, warns }, registry, warnings) {
  // A program that does not listen to a result may end before that result settles.
  const timeUp = AbortSignal.timeout(SETTLE_MS);
  await until(() => timeUp.aborted || registry.snapshot().stages.every(({ throughput }) => throughput.inFlight === 0));
  const stages = new Map(registry.snapshot().stages.map((stage) => [stage.name.replace(/^it\./, ''), stage]));
  registry.flush();
  for (const [name, expected] of Object.entries(figures)) {
    const { processed, failed } = stages.get(name)?.throughput ?? {};
    assert.deepEqual({ [name]: [processed, failed] }, { [name]: expected });
  }
  for (const [name, stage] of stages) assert.equal(stage.throughput.inFlight, 0, `${name} has calls in flight.`);
  for (const [name, ms] of Object.entries(atLeastMs)) {
    const { minMs } = stages.get(name).latency;
    assert.ok(minMs >= ms, `The shortest call of ${name} took ${minMs} ms, but its work takes over ${ms}.`);
  }
  assert.equal(warnings.length, warns ? 1 : 0, `The warnings were: ${JSON.stringify(warnings)}`);
  if (warns) assert.match(warnings[0], warns);
}

const { default: cases } = await import(`../cases/${process.argv[2]}.mjs`);
await checkAll(cases, { ...SET_UPS, 'measuring off': MEASURING_OFF }, check);
