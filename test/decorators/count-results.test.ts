import { instrument, Throughput, ThroughputTracker } from 'sinkmeter';
import { createRig } from '../support/rig';
import { createSdk } from '../support/sdk';

let rig: ReturnType<typeof createRig>;
beforeEach(() => void (rig = createRig()));

function sinkWith(options: object) {
  class Sink {
    rows = [1, 2, 3];
    @Throughput({ registry: rig.registry, name: 'it', ...options })
    async send(reply: unknown, _more?: unknown) {
      if (reply instanceof Error) throw reply;
      return reply;
    }
  }
  return new Sink();
}

/** A method's first calls go the general way, and later ones the quick way. */
async function repeat(call: () => Promise<unknown>) {
  for (let round = 0; round < 20; round++) await call().catch(() => {});
}

const counts = (name = 'it') => {
  const { received, processed, failed, inFlight } = rig.items(name)!;
  return [received, processed, failed, inFlight];
};

test('countResult takes the items from the awaited result and the arguments', async () => {
  const sink = sinkWith({ countResult: ({ rowCount }, _reply, more) => rowCount + more });
  await repeat(() => sink.send({ rowCount: 4 }, 1));
  expect(counts()).toEqual([100, 100, 0, 0]);
});

test('with countResult, a call that fails is one failed item, or as many as its error says', async () => {
  const sink = sinkWith({ countResult: () => 4, countFailedInError: ({ rows }) => rows });
  await repeat(() => sink.send(new Error('refused')));
  await repeat(() => sink.send(Object.assign(new Error('refused'), { rows: 3 })));
  expect(counts()).toEqual([80, 0, 80, 0]);
});

test('countFailed and countFailedInError fail a part of a call, and undefined in an error is all of it', async () => {
  const sink = sinkWith({ count: () => 10, countFailed: (n) => n, countFailedInError: ({ rows }) => rows });
  await repeat(() => sink.send(1));
  await repeat(() => sink.send(Object.assign(new Error('partly'), { rows: 2 })));
  await repeat(() => sink.send(new Error('wholly')));
  expect([counts(), rig.warnings]).toEqual([[600, 340, 260, 0], []]);
});

test('more failures than items are capped, with one warning', async () => {
  const sink = sinkWith({ count: () => 2, countFailed: (n) => n });
  await repeat(() => sink.send(5));
  expect([counts(), rig.warnings]).toEqual([
    [40, 0, 40, 0],
    [expect.stringContaining('A call of 2 was said to have 5 failed')],
  ]);
});

test.each([
  ['countResult', 0, [0, 0, 0, 0], 'such calls add no items'],
  ['countFailed', 0, [20, 20, 0, 0], 'all items of such calls count as processed'],
  ['countFailedInError', new Error('refused'), [20, 0, 20, 0], 'all items of such calls count as failed'],
])('a bad answer from %s is warned of once', async (option, reply, expected, outcome) => {
  const sink = sinkWith({ [option]: () => -1 });
  await repeat(() => sink.send(reply));
  expect([counts(), rig.warnings]).toEqual([
    expected,
    [`[it] ${option} failed, so ${outcome}: it must give a whole number of 0 or more, got -1`],
  ]);
});

test('this is the instance in every function of a call', async () => {
  const seen = new Set();
  const noting = (answer: unknown) =>
    function (this: unknown) {
      seen.add(this);
      return answer;
    };
  const judging = {
    isFailure: noting(false),
    countFailed: noting(0),
    countFailedInError: noting(1),
    attributes: noting({ a: 1 }),
  };
  const sinks = [sinkWith({ ...judging, count: noting(1) }), sinkWith({ ...judging, countResult: noting(1) })];
  for (const sink of sinks) for (const reply of [1, new Error('refused')]) await repeat(() => sink.send(reply));
  expect([[...seen], rig.warnings]).toEqual([sinks, []]);
});

test('items that fail in a call that succeeds have no error class in the metrics', async () => {
  const sdk = createSdk();
  rig = createRig({ meterProvider: sdk.provider });
  await sinkWith({ metricsLabel: 'it', count: () => 5, countFailed: (n) => n }).send(2);
  expect((await sdk.collect())['items.failed']).toContainEqual({
    attributes: { 'items.type': 'it', 'error.type': '_OTHER' },
    value: 2,
  });
});

test('count and countResult exclude each other', () => {
  expect(() => sinkWith({ count: () => 1, countResult: () => 1 })).toThrow('count and countResult exclude each other');
});

describe('a callback', () => {
  const exporter = (options: object) =>
    instrument((reply: unknown[], resultCallback: (...reply: unknown[]) => void) => resultCallback(...reply), {
      registry: rig.registry,
      name: 'it',
      ...options,
    });

  test('gives countResult its result, after an error or alone', () => {
    const send = exporter({ callback: true, countResult: ({ rows }) => rows });
    for (const reply of [[null, { rows: 2 }], [{ rows: 3 }], [new Error('refused')]]) send(reply, () => {});
    expect(counts()).toEqual([6, 5, 1, 0]);
  });

  test('that gets a result first is judged by isFailure, and errors still fail', () => {
    const send = exporter({ callback: true, isFailure: (result) => result?.code === 1 });
    for (const reply of [{ code: 0 }, { code: 0 }, { code: 1 }, new Error('refused'), 'refused'])
      send([reply], () => {});
    expect([counts(), rig.warnings]).toEqual([[5, 2, 3, 0], []]);
  });

  test('that gets a result first with no isFailure is warned of', () => {
    exporter({ callback: true })([{ code: 0 }], () => {});
    expect(rig.warnings).toEqual([expect.stringContaining('If that is a result, give isFailure')]);
  });

  test('with a name that ends in Callback is warned of where nothing says that there is one', () => {
    exporter({})([{ code: 0 }], () => {});
    expect(rig.warnings).toEqual([expect.stringContaining('seems to take a callback')]);
  });

  test('is one call, however often the method passes it back to itself', async () => {
    const file = {
      log(tries: number, callback: () => void): void {
        if (tries === 0) callback();
        else if (tries === 1) this.log(0, callback);
        else setImmediate(() => this.log(tries - 1, callback));
      },
    };
    instrument(file, { registry: rig.registry, name: 'file', methods: ['log'], callback: true });
    await Promise.all([0, 1, 2, 3].map((tries) => new Promise<void>((done) => file.log(tries, done))));
    expect(counts('file.log')).toEqual([4, 4, 0, 0]);
  });
});

test('a tracker fails several items at once', () => {
  const tracker = new ThroughputTracker({ registry: rig.registry, name: 'it' });
  tracker.itemsReceived(5);
  tracker.itemsFailed(3, new TypeError('bad'));
  expect(counts()).toEqual([5, 0, 3, 2]);
  expect(() => tracker.itemsFailed(3)).toThrow('itemsFailed() on the tracker it: cannot finish 3 with 2 received');
  expect(() => tracker.itemsFailed(0)).toThrow('n must be a whole number of 1 or more, got 0');
});
