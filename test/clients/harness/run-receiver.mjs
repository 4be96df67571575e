// Runs the cases of one file of receivers/, and sends each verdict to run.mjs. A case sends items through a real client,
// and compares the figures with what the receiver itself counted. It is an async function of an object with these members:
//
//   measure(target, options)        instrument(), with the set-up's options and the case's own registry.
//   decorate(type, method, options) @Throughput with these options, and @Latency, on one method of a class.
//   assertCounts(stage, counts)     Checks a stage's processed, failed and inFlight. Those that are left out must be 0.
//   assertWarnings(...patterns)     Checks the warnings so far. Any that a case does not check this way fail it.
//   finalCounts(stage)              The [processed, failed] of each final report that a stage has written.
//   registry                        The case's registry.
import assert from 'node:assert/strict';
import { instrument, Latency, Throughput, TrackerRegistry } from '../../../dist/esm/index.js';
import { checkAll, SET_UPS } from './set-ups.mjs';

async function check(run, { options: common, begin }) {
  const [warnings, reports] = [[], []];
  const logger = { info() {}, warn: (line) => warnings.push(line) };
  const registry = new TrackerRegistry({ logger });
  registry.onReport((report) => reports.push(report));
  const { slowMs, ...forThroughput } = common ?? {};
  const tools = {
    registry,
    measure: (target, options) => instrument(target, { registry, ...common, ...options }),
    decorate(type, method, options) {
      const decorators = [Latency({ registry, slowMs }), Throughput({ registry, ...forThroughput, ...options })];
      let descriptor = Object.getOwnPropertyDescriptor(type.prototype, method);
      for (const decorator of decorators) descriptor = decorator(type.prototype, method, descriptor) ?? descriptor;
      Object.defineProperty(type.prototype, method, descriptor);
    },
    assertCounts(stage, counts) {
      const expected = { processed: 0, failed: 0, inFlight: 0, ...counts };
      expected.received = expected.processed + expected.failed + expected.inFlight;
      const { received, processed, failed, inFlight } = registry.get(stage)?.throughput ?? {};
      assert.deepEqual({ [stage]: { received, processed, failed, inFlight } }, { [stage]: expected });
    },
    assertWarnings(...patterns) {
      assert.equal(warnings.length, patterns.length, `The warnings were: ${JSON.stringify(warnings)}`);
      for (const pattern of patterns) assert.match(warnings.shift(), pattern);
    },
    finalCounts: (stage) =>
      reports
        .filter(({ name, kind, reason }) => name === stage && kind === 'throughput' && reason === 'final')
        .map(({ run }) => [run.count, run.failed]),
  };
  const end = begin?.(registry);
  await run(tools).finally(end);
  tools.assertWarnings();
}

const { default: cases } = await import(`../receivers/${process.argv[2]}.mjs`);
await checkAll(cases, { ...SET_UPS, sampling: { options: { sampleEvery: 8 } } }, check);
