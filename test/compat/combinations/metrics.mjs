import assert from 'node:assert/strict';

// These hold each SDK to what src/metrics/sdk-internals.ts knows of it.
export const metrics = [
  ['sdk2', 'node20'],
  ['sdk3', 'node24'],
].map(([project, runtime]) => ({
  name: `metrics-${project}`,
  checks: 'a late CommonJS SDK in an ES module job, views, custom buckets and two registries',
  async run(trial) {
    await trial.enter(project, { fixtures: ['metrics'] });
    trial.uses('API', '@opentelemetry/api');
    trial.uses('SDK', '@opentelemetry/sdk-metrics');
    const { stdout } = await trial.run(runtime, ['src/main.mjs']);
    assert.deepEqual(stdout.trim().split('\n'), [
      'items.processed: send 4',
      'items.processing_rate: send 1',
      'items.duration: db 2 in 22 buckets, disk 1 in 2 buckets',
      '0 warnings',
    ]);
  },
}));
