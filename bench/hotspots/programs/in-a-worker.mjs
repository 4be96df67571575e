import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

await once(new Worker(new URL('in-a-worker.sort.mjs', import.meta.url)), 'exit');
