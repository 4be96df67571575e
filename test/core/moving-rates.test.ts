import { ThroughputTracker } from 'sinkmeter';
import { createRig } from '../support/rig';

function createStage(sampleEvery = 1) {
  const { registry, clock } = createRig({ logger: false });
  const tracker = new ThroughputTracker({ registry, sampleEvery });
  function work(seconds: number, perSecond: number) {
    for (let item = 0; item < seconds * perSecond; item++) {
      tracker.itemReceived();
      clock.advance(1000 / perSecond);
      tracker.itemProcessed();
    }
  }
  return { clock, work, rates: () => tracker.snapshot().movingRates! };
}

const expectNear = (actual: number, expected: number) => expect(Math.abs(actual / expected - 1)).toBeLessThan(0.02);

test.each([1, 2, 30, 1200])('a steady rate reads true after %p seconds', (seconds) => {
  const { work, rates } = createStage();
  work(seconds, 50);
  for (const rate of Object.values(rates())) expectNear(rate, 50);
});

test('in a stall each rate falls by its own time constant, with no timer', () => {
  const { work, rates, clock } = createStage();
  work(7200, 10);
  clock.advance(60_000);
  const { m1, m5, m15 } = rates();
  expectNear(m1, 10 * Math.exp(-1));
  expectNear(m5, 10 * Math.exp(-1 / 5));
  expectNear(m15, 10 * Math.exp(-1 / 15));
});

test('the one-minute rate follows a change first, and reading changes nothing', () => {
  const [read, unread] = [createStage(), createStage()];
  for (const stage of [read, unread]) stage.work(3600, 5);
  for (let minute = 0; minute < 5; minute++) {
    for (const stage of [read, unread]) stage.work(60, 20);
    read.rates();
  }
  expect(read.rates()).toEqual(unread.rates());
  expectNear(read.rates().m1, 20);
  expectNear(read.rates().m5, 20 - 15 * Math.exp(-1));
});

test('one quick item is not a rate of thousands', () => {
  const { work, rates } = createStage();
  work(0.001, 1000);
  expectNear(rates().m1, 1);
});

test('with sampling, a slow steady rate still reads true', () => {
  const { work, rates } = createStage(64);
  for (let reading = 0; reading < 10; reading++) {
    work(317, 1);
    expect(Math.abs(rates().m1 - 1)).toBeLessThan(0.15);
  }
});
