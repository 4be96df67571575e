import { instrument, Latency, Throughput } from 'sinkmeter';
import { createRig } from '../../../support/rig';

function createSource(options: object = {}) {
  const rig = createRig();
  const events: string[] = [];
  function* steps(failAt?: number) {
    try {
      for (let value = 1; value <= 3; value++) {
        rig.clock.advance(10);
        if (value === failAt) throw new Error('broken');
        events.push(`made ${value}`);
        events.push(`got ${yield value}`);
      }
      return 'end';
    } finally {
      events.push('closed');
    }
  }
  @Throughput({ registry: rig.registry, methods: 'all', ...options })
  @Latency({ methods: 'all' })
  class Source {
    *sync(failAt?: number) {
      return yield* steps(failAt);
    }
    async *async(failAt?: number) {
      return yield* steps(failAt);
    }
  }
  return { ...rig, events, source: new Source() };
}

describe.each(['sync', 'async'] as const)('a generator, %s', (kind) => {
  const stage = `Source.${kind}`;

  test("is one call, whose latency leaves out the consumer's time", async () => {
    const { source, clock, items, latency } = createSource();
    const values = [];
    for await (const value of source[kind]()) {
      values.push(value);
      clock.advance(1000);
    }
    expect(values).toEqual([1, 2, 3]);
    expect(items(stage)).toMatchObject({ processed: 1, inFlight: 0 });
    expect(latency(stage)).toMatchObject({ count: 1, sumMs: 30 });
  });

  test('does nothing ahead of its consumer, and passes values both ways', async () => {
    const { source, events, items } = createSource();
    const generator = source[kind]();
    expect([events, items(stage)?.received]).toEqual([[], 0]);
    await generator.next();
    expect(await generator.next('a')).toEqual({ value: 2, done: false });
    expect(await generator.return('early')).toEqual({ value: 'early', done: true });
    expect(await generator.next()).toEqual({ value: undefined, done: true });
    expect(events).toEqual(['made 1', 'got a', 'made 2', 'closed']);
    expect(items(stage)).toMatchObject({ received: 1, processed: 1 });
  });

  test("counts each value with 'emitted', and a throw as one failure", async () => {
    const { source, clock, items, registry } = createSource({ count: 'emitted' });
    await expect(async () => {
      for await (const value of source[kind](3)) clock.advance(value);
    }).rejects.toThrow('broken');
    expect(items(stage)).toMatchObject({ received: 3, processed: 2, failed: 1, elapsedMs: 33 });
    expect(registry.get(stage)?.estimated).toBeUndefined();
  });
});

test('steps of an async generator that are asked for at once come in order', async () => {
  const { source, latency } = createSource();
  const generator = source.async();
  const steps = await Promise.all([1, 2, 3, 4, 5].map(() => generator.next()));
  expect(steps.map(({ value }) => value)).toEqual([1, 2, 3, 'end', undefined]);
  expect(latency('Source.async')).toMatchObject({ count: 1, sumMs: 30 });
});

test('a generator that is made and not started does not end the run of one that is working', async () => {
  const { source, clock, items } = createSource({ count: 'emitted' });
  const step = source.async().next();
  clock.advance(1000);
  source.async();
  await step;
  expect(items('Source.async')).toMatchObject({ processed: 1, elapsedMs: 1010 });
});

test('a step adds one frame to a stack trace', () => {
  const { registry } = createRig();
  function* stack() {
    yield new Error().stack!.split('\n').slice(1);
  }
  const depthOf = (generator: ReturnType<typeof stack>) =>
    generator.next().value!.findIndex((frame) => frame.includes('depthOf'));
  expect(depthOf(instrument(stack, { latency: { registry } })())).toBe(depthOf(stack()) + 1);
});
