import { STORE } from './store.mjs';

export const programs = [
  {
    name: 'tsx',
    files: {
      ...STORE,
      'main.mts': `import { writeFileSync } from 'node:fs';
        import { store } from './store.cjs';
        const sum: number = await store([1, 2, 3]);
        writeFileSync('sum.txt', String(sum));
        console.error(new Error('here').stack?.split('\\n')[1], process.argv.slice(2));
        process.exitCode = 3;`,
    },
    line: 'tsx main.mts "a b"',
    exitCode: 3,
    prints: /main\.mts:5:/,
    stages: { Store: 3 },
  },
  {
    name: 'piscina',
    files: {
      ...STORE,
      'main.cjs': `const pool = new (require('piscina'))({ filename: __dirname + '/store.cjs', name: 'store', minThreads: 2, maxThreads: 2 });
        const { setTimeout: sleep } = require('node:timers/promises');
        (async () => {
          // The pauses let the workers block, so that each round has to wake them.
          for (let round = 0; round < 40; round++) {
            console.log(await Promise.all([1, 2, 3].map((row) => pool.run([round, row]))));
            await sleep(round);
          }
          await pool.destroy();
        })();`,
    },
    line: 'node main.cjs',
    prints: /\[ 40, 41, 42 \]/,
  },
  {
    name: 'cluster',
    files: {
      ...STORE,
      'main.cjs': `const cluster = require('node:cluster');
        const { once } = require('node:events');
        const http = require('node:http');
        const { store } = require('./store.cjs');
        if (cluster.isWorker) {
          http.createServer(async (request, response) => response.end(String(await store([1, Number(request.url.slice(1))]))))
            .listen(0, '127.0.0.1');
        } else (async () => {
          const workers = [cluster.fork(), cluster.fork()];
          const [[{ port }]] = await Promise.all(workers.map((worker) => once(worker, 'listening')));
          for (let row = 0; row < 10; row++) {
            const [response] = await once(http.get({ host: '127.0.0.1', port, path: '/' + row, agent: false }), 'response');
            console.log(String(await response.toArray()));
          }
          console.log(await Promise.all(workers.map((worker) => once(worker.disconnect(), 'exit'))));
        })();`,
    },
    line: 'node main.cjs',
    prints: /^10\n\[ \[ 0, null \], \[ 0, null \] \]/m,
    stages: { Store: 20 },
  },
];
