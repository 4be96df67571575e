// Usage: node differential.cjs EARLIER_RELEASE FIRST_SEED SEEDS
// Runs seeded random programs through an earlier release and this one. Prints, as JSON, how many events of each kind it
// compared, and the first difference of each program that has one.
//
// The programs stay clear of what differs on purpose:
// - Where instances share a run, each now has a final report of its own. So a class has one instance at a time.
// - With `timeUnit: 'auto'` a line now says "1 item". So that unit is not used.
// - Progress now stops at 100%. So a `total` is more than a program can reach.
// - No stack overflows, and every rejection is handled.
const { isDeepStrictEqual } = require('node:util');

const STEPS = 60;
const SHAPES = ['sync', 'async', 'promise', 'callback', 'generator', 'asyncGenerator'];
const TOTAL = 5000;

const nextTurn = () => new Promise(setImmediate);

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
  const pick = (...choices) => choices[below(choices.length)];
  /** About a third of an object's entries. */
  const some = (object) => Object.fromEntries(Object.entries(object).filter(() => below(3) === 0));
  return { below, pick, some };
}

/** The options of each kind that a decorator shares with a tracker. */
function stageOptions({ pick, some }) {
  const common = () => ({ reportBatchSize: pick(1, 3, 10), sampleEvery: pick(1, 2, 5) });
  return {
    throughput: some({ ...common(), itemsName: 'rows', timeUnit: pick('seconds', 'minutes'), total: TOTAL }),
    latency: some({ ...common(), slowMs: pick(5, 100) }),
  };
}

function randomMethod(random) {
  const { pick, some } = random;
  const shape = pick(...SHAPES);
  const { throughput, latency } = stageOptions(random);
  const ofCall = {
    ...some({
      attributes: pick({ region: 'west' }, (job) => ({ size: job.items })),
      maxAttributeSets: 2,
      isFailure: (result) => result === 'refused',
    }),
    ...(shape === 'callback' && { callback: true }),
  };
  const count = /generator/i.test(shape) ? pick('emitted', (job) => job.items) : (job) => job.items;
  const both = [
    ['Throughput', { ...throughput, ...ofCall, ...some({ count }) }],
    ['Latency', { ...latency, ...ofCall }],
  ];
  return { shape, decorators: pick(both, both.toReversed(), [both[0]], [both[1]]) };
}

/** A program is plain choices, so that both releases get the very same one. */
function randomProgram(seed) {
  const random = randomFrom(seed);
  const { below, pick } = random;
  const work = () => pick('call', 'call', 'call', 'burst', 'advance', 'advance', 'advance', 'track', 'time', 'wait');
  const control = () => pick('snapshot', 'snapshot', 'flush', 'flushAll', 'reset', 'profile', 'profile', 'dispose');
  return {
    style: pick('base class', 'disposable', 'instrument'),
    methods: Array.from({ length: 1 + below(3) }, () => randomMethod(random)),
    trackers: stageOptions(random),
    steps: Array.from({ length: STEPS }, () => ({
      action: below(6) === 0 ? control() : work(),
      choice: below(840),
      items: below(5),
      ms: pick(0, 1, 2, 7, 40, 150, 1200),
      outcome: pick('done', 'done', 'done', 'done', 'refused', 'throws'),
    })),
  };
}

/** The bodies of the measured methods. Work that ends later puts a function in `pending`, which takes it a step on. */
function methodBodies(clock, pending) {
  const finish = ({ ms, outcome }) => {
    clock.now += ms;
    if (outcome === 'throws') throw new RangeError('broken');
    return outcome;
  };
  const pause = () => new Promise((resolve) => pending.push(resolve));
  return {
    sync: finish,
    async async(job) {
      await pause();
      return finish(job);
    },
    promise: (job) => pause().then(() => finish(job)),
    callback(job, done) {
      const callBack = () => {
        clock.now += job.ms;
        done(job.outcome === 'throws' ? new RangeError('broken') : null, job.outcome);
      };
      if (job.ms === 0) callBack();
      else pending.push(callBack);
    },
    *generator(job) {
      for (let item = 0; item < job.items; item++) yield clock.now++;
      return finish(job);
    },
    async *asyncGenerator(job) {
      for (let item = 0; item < job.items; item++) yield await pause().then(() => clock.now++);
      return finish(job);
    },
  };
}

/** Gives the function that makes a measured instance, whose methods are `m0`, `m1` and so on. */
function defineSink(release, { style, methods }, registry, bodies, note) {
  class Sink extends (style === 'base class' ? release.InstrumentedSink : Object) {
    close() {
      note('closed');
      return super.close?.();
    }
  }
  for (const [index, { shape, decorators }] of methods.entries()) {
    let descriptor = { value: bodies[shape], writable: true, configurable: true };
    for (const [name, options] of style === 'instrument' ? [] : decorators)
      descriptor = release[name]({ ...options, registry })(Sink.prototype, `m${index}`, descriptor);
    Object.defineProperty(Sink.prototype, `m${index}`, descriptor);
  }
  return () => {
    const sink = new Sink();
    for (const [index, { decorators }] of style === 'instrument' ? methods.entries() : []) {
      const byKind = Object.fromEntries(decorators.map(([name, options]) => [name.toLowerCase(), options]));
      release.instrument(sink, { methods: [`m${index}`], registry, ...byKind });
    }
    return style === 'disposable' ? release.disposable(sink) : sink;
  };
}

/** What a profile counted. Its verdict and critical path are judgements, which a release may improve. */
function countsIn({ wallMs, stages }) {
  return { wallMs, stages: stages.map(({ name, calls, items, failed }) => ({ name, calls, items, failed })) };
}

/** Runs a program, and gives everything that could be seen of it, in order. */
async function run(release, program) {
  const events = [];
  const note = (kind, value) => events.push({ kind, value: structuredClone(value) });
  const noteError = (error) => note('error', String(error));
  const clock = { now: 0 };
  const pending = [];
  const registry = new release.TrackerRegistry({
    clock: () => clock.now,
    logger: { info: (line) => note('info', line), warn: (line) => note('warn', line) },
  });
  registry.onReport((report) => note('report', report));
  registry.onWarning((warning) => note('warning', warning));
  const createSink = defineSink(release, program, registry, methodBodies(clock, pending), note);
  const counter = new release.ThroughputTracker({ ...program.trackers.throughput, name: 'counter', registry });
  const timer = new release.LatencyTracker({ ...program.trackers.latency, name: 'timer', registry });
  let sink = createSink();
  let profiler;

  function observe(work, then = (value) => note('result', value)) {
    try {
      const result = work();
      if (result instanceof Promise) result.then(then, noteError);
      else then(result);
    } catch (error) {
      noteError(error);
    }
  }

  function iterate(iterator, stepsLeft) {
    observe(
      () => (stepsLeft === 0 ? iterator.return('left early') : iterator.next()),
      (step) => {
        note('result', step);
        if (!step.done) pending.push(() => iterate(iterator, stepsLeft - 1));
      },
    );
  }

  function call(job) {
    const index = job.choice % program.methods.length;
    const { shape } = program.methods[index];
    const invoke = (...rest) => sink[`m${index}`](job, ...rest);
    if (/generator/i.test(shape)) iterate(invoke(), 1 + (job.choice % 7));
    else if (shape === 'callback') invoke((error, result) => (error ? noteError(error) : note('result', result)));
    else observe(invoke);
  }

  async function finishPending() {
    do {
      for (const advance of pending.splice(0)) advance();
      await nextTurn();
    } while (pending.length > 0);
  }

  const actions = {
    call,
    // Enough calls in a row to be measured the quick way.
    burst(job) {
      for (let count = 0; count < 12; count++) call({ ...job, outcome: count === 10 ? job.outcome : 'done' });
    },
    advance: ({ choice }) => pending.splice(choice % (pending.length || 1), 1)[0]?.(),
    wait: ({ ms }) => (clock.now += ms * 10),
    track({ items, outcome, choice }) {
      counter.itemsReceived(items + 2);
      pending.push(() => {
        counter.itemsProcessed(items + 1);
        if (outcome === 'done') counter.itemProcessed();
        else counter.itemFailed(new RangeError('broken'));
        if (choice % 5 === 0) counter.report();
      });
    },
    time({ ms, choice }) {
      if (choice % 2 === 0) return timer.record(ms);
      const running = timer.startTimer();
      pending.push(() => running.stop());
    },
    snapshot: () => note('snapshot', registry.snapshot()),
    flush: () => release.flush(sink),
    flushAll: () => registry.flush(),
    reset: () => registry.reset(),
    profile() {
      if (profiler) note('profile', countsIn(profiler.stop()));
      profiler = profiler ? undefined : release.startProfile({ registry });
    },
    async dispose({ choice }) {
      observe(() => sink[[Symbol.dispose, Symbol.asyncDispose, 'close'][choice % 3]]());
      await finishPending();
      // Calls that outlive the disposal open a run, which the next instance must not share.
      release.flush(sink);
      sink = createSink();
    },
  };

  for (const step of program.steps) {
    await actions[step.action](step);
    await nextTurn();
  }
  await finishPending();
  if (profiler) actions.profile();
  actions.flushAll();
  actions.snapshot();
  return events;
}

async function main(earlierPath, firstSeed, seeds) {
  const releases = [require(earlierPath), { ...require('sinkmeter'), ...require('sinkmeter/profile') }];
  const compared = {};
  const differences = [];
  for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
    const program = randomProgram(seed);
    const [earlier, current] = [await run(releases[0], program), await run(releases[1], program)];
    const longer = earlier.length > current.length ? earlier : current;
    const at = longer.findIndex((_, index) => !isDeepStrictEqual(earlier[index], current[index]));
    if (at >= 0) differences.push({ seed, at, earlier: earlier[at], current: current[at] });
    for (const { kind } of earlier) compared[kind] = (compared[kind] ?? 0) + 1;
  }
  console.log(JSON.stringify({ compared, differences }));
}

void main(process.argv[2], Number(process.argv[3]), Number(process.argv[4]));
