import { Latency, Throughput, ThroughputTracker } from 'sinkmeter';
import { createRig } from '../support/rig';

test.each([
  [undefined, 10_000],
  [3, 3],
])('past maxStages (%p), calls still work and go to one overflow stage, with one warning', (maxStages, limit) => {
  const { registry, warnings, items, latency } = createRig({ maxStages });
  class Tenant {
    constructor(readonly id: number) {}
    @Throughput({ registry, name: (tenant: Tenant) => `tenant ${tenant.id}` })
    send() {
      return this.id;
    }
    @Latency({ registry, name: 'late' }) query() {}
  }
  for (let id = 0; id < limit + 5; id++) if (new Tenant(id).send() !== id) throw new Error('wrong result');
  new Tenant(0).send();
  new Tenant(0).query();
  expect(registry.snapshot().stages).toHaveLength(limit + 1);
  expect([items('sinkmeter.overflow')?.processed, latency('sinkmeter.overflow')?.count]).toEqual([5, 1]);
  expect(items('tenant 0')?.processed).toBe(2);
  expect(warnings).toEqual([expect.stringContaining(`[sinkmeter.overflow] More than ${limit} stages`)]);
});

test('an unnamed tracker that has closed frees its place', () => {
  const { registry, warnings } = createRig({ maxStages: 2 });
  for (let turn = 0; turn < 10; turn++) {
    using tracker = new ThroughputTracker({ registry });
    tracker.itemReceived();
    tracker.itemProcessed();
  }
  expect([registry.snapshot().stages, warnings]).toEqual([[], []]);
});
