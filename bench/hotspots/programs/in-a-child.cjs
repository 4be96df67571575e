const { fork } = require('node:child_process');

fork(require.resolve('./in-a-child.job.cjs'));
