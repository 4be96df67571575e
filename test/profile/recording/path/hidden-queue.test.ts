import { HiddenQueue } from '../../../../src/profile/recording/path/hidden-queue';
import { createRandom, times } from '../../support/simulation';

function afterBurst() {
  const queue = new HiddenQueue();
  times(12, (ahead) => queue.add(ahead + 1, 10 * (1 + Math.floor(ahead / 2))));
  return queue;
}

test('waits that grow with the calls in progress show a queue, also once it has a steady length', () => {
  const queue = afterBurst();
  expect(times(200, () => queue.add(12, 60))).not.toContain(false);
  expect(queue.serviceMs).toBe(10);
});

test('waits that only vary show none', () => {
  const [queue, random] = [new HiddenQueue(), createRandom(1)];
  expect(times(200, (index) => queue.add(Math.min(index + 1, 12), random(10, 60)))).not.toContain(true);
});

test('a slow start is forgotten once a call gets through a crowd quickly', () => {
  const queue = afterBurst();
  queue.add(12, 11);
  expect(queue.add(12, 40)).toBe(false);
});

test('a queue shows through outliers, and through a pool that does not keep its order', () => {
  const [queue, random] = [new HiddenQueue(), createRandom(2)];
  times(60, (index) => {
    const calls = index < 14 ? index + 1 : random(5, 9);
    queue.add(calls, 4 * (calls + 1) * (index % 7 === 3 ? 4 : 1));
  });
  expect(queue.found).toBe(true);
});
