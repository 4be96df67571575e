// Usage: node --expose-gc bench/soak/checks/profile.mjs
// Fails if a running profile takes more memory after ten times as many calls.
import assert from 'node:assert/strict';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { instrument, LatencyTracker, TrackerRegistry } from 'sinkmeter';
import { startProfile } from 'sinkmeter/profile';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/streams';
import { bytesInUse, expectBytes } from '../heap.mjs';

const ALLOWED_GROWTH_BYTES = 500_000;

const registry = new TrackerRegistry({ logger: false });
const stage = (name, work) => instrument(work, { throughput: { name, registry }, latency: { name, registry } });

function repeat(work) {
  return async (count) => {
    for (let index = 0; index < count; index++) await work();
  };
}

const leaf = stage('leaf', () => undefined);
const asyncLeaf = stage('asyncLeaf', async () => undefined);
const lazy = stage('lazy', function* () {});

// Each call starts the next before it ends, and the last leaves a timer behind that holds its context.
const relay = stage('relay', async (left, done) => {
  await undefined;
  if (left > 0) return void relay(left - 1, done);
  setTimeout(() => undefined, 3_600_000).unref();
  done();
});

function stream(count) {
  function* numbers() {
    for (let number = 0; number < count; number++) yield number;
  }
  async function* step(elements) {
    for await (const element of elements) yield asyncLeaf().then(() => element);
  }
  const monitors = [throughputMonitor({ registry }), latencyMonitor(step, { name: 'step', registry })];
  return pipeline(
    Readable.from(numbers()),
    ...monitors,
    new Writable({ objectMode: true, write: (...args) => args[2]() }),
  );
}

const CASES = {
  'calls that wait for the event loop': [
    20_000,
    repeat(stage('waiter', () => Promise.all([setImmediate(), asyncLeaf()]))),
  ],
  'nested synchronous calls': [200_000, repeat(stage('parent', () => leaf()))],
  'parallel async calls': [50_000, repeat(stage('fanOut', () => Promise.all([asyncLeaf(), asyncLeaf()])))],
  'calls that start each other': [50_000, (count) => new Promise((done) => relay(count, done))],
  'lazy results that never start': [20_000, repeat(stage('builder', () => void lazy()))],
  'elements of a stream': [10_000, stream],
  'short streams': [5_000, repeat(() => stream(2))],
  'unnamed trackers': [
    2_000,
    repeat(() => {
      const tracker = new LatencyTracker({ registry });
      tracker.startTimer().stop();
      tracker.close();
    }),
  ],
  'profiles started and stopped': [
    2_000,
    repeat(() => {
      const profiler = startProfile({ registry });
      leaf();
      profiler.stop();
    }),
  ],
};

for (const [name, [count, run]] of Object.entries(CASES)) {
  const profiler = startProfile({ registry });
  await run(count);
  const before = await bytesInUse();
  await run(count * 9);
  const growth = (await bytesInUse()) - before;
  assert.notEqual(profiler.stop().stages.length, 0);
  const range = [count, count * 10].map((each) => each.toLocaleString('en-US')).join(' to ');
  expectBytes(`growth under a profile, ${name}, from ${range}`, growth, ALLOWED_GROWTH_BYTES);
}

// These stages come last, because the registry's upkeep of so many would show in the cases above.
const wideRegistry = new TrackerRegistry({ logger: false });
const many = Array.from({ length: 1000 }, (_, index) => {
  const options = { latency: { name: `stage ${index}`, registry: wideRegistry } };
  return instrument(async () => void (index % 100 === 0 && (await setImmediate())), options);
});

async function acrossManyStages(count) {
  const loop = async () => {
    for (let index = 0; index < count / 4; index++) await many[index % many.length]();
  };
  await Promise.all([loop(), loop(), loop(), loop()]);
}

async function bytesUnderWideProfile(count) {
  const profiler = startProfile({ registry: wideRegistry });
  // A histogram spans its shortest and longest call, so a rare slow call would otherwise pass for growth.
  for (const tracker of wideTrackers) for (const ms of [0.0001, 10_000]) tracker.record(ms);
  await acrossManyStages(count);
  const bytes = await bytesInUse();
  assert.equal(profiler.stop().stages.length, many.length);
  return bytes;
}

/** What a profile of 1,000 stages holds. The registry's own figures, which fill in over a minute, are left out. */
async function bytesOfWideProfile(count) {
  const running = await bytesUnderWideProfile(count);
  // A stage lets go of a stopped profile at its next use.
  await acrossManyStages(4 * many.length);
  for (const tracker of wideTrackers) tracker.record(1);
  const bytes = running - (await bytesInUse());
  assert.ok(bytes > 1000 * many.length, 'The stopped profile has not been freed');
  return bytes;
}

const wideTrackers = many.map((_, index) => new LatencyTracker({ name: `stage ${index}`, registry: wideRegistry }));
const [fewBytes, manyBytes] = [await bytesOfWideProfile(100_000), await bytesOfWideProfile(1_000_000)];
expectBytes('a profile of 1,000 stages, for each', manyBytes / many.length, 25_000);
expectBytes(
  'growth under a profile of 1,000 stages, from 100,000 to 1,000,000',
  manyBytes - fewBytes,
  ALLOWED_GROWTH_BYTES,
);
