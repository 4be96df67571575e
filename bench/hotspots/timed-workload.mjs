// Usage: node bench/hotspots/timed-workload.mjs WORKLOAD on|off
import { startProfile } from '../../dist/esm/profile/index.js';
import { WORKLOADS } from './workloads.mjs';

const [name, mode] = process.argv.slice(2);
const beganAt = performance.now();
const profiler = startProfile({ hotspots: mode === 'on' });
const workBeganAt = performance.now();
await WORKLOADS[name]();
const workMs = performance.now() - workBeganAt;
profiler.stop();
console.log(JSON.stringify({ workMs, aroundMs: performance.now() - beganAt - workMs }));
