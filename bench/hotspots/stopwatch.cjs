// Preloaded into a program: prints how long it ran, without Node's own start, which no profile covers either.
const { writeSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const startedAt = performance.now();
if (isMainThread && !process.send) process.on('exit', () => writeSync(1, `\nran ${performance.now() - startedAt}\n`));
