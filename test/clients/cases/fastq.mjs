import fastq from 'fastq';

async function work(job) {
  await new Promise(setImmediate);
  if (job < 0) throw new RangeError('negative');
  return job * 2;
}

export default {
  'jobs whose promises are ignored, with an error handler on the queue': {
    async run({ measure, note }) {
      const queue = measure(fastq.promise(work, 2));
      queue.error((error, job) => note([error?.message, job]));
      for (const job of [-1, 2, -3]) queue.push(job);
      await queue.drained();
    },
    figures: { push: [1, 2] },
  },
  'jobs that are awaited': {
    async run({ measure, note }) {
      const queue = measure(fastq.promise(work, 1));
      await Promise.all([1, -2, 3].map((job) => note(queue.push(job))));
    },
    figures: { push: [2, 1] },
  },
  'jobs with callbacks': {
    async run({ measure, note }) {
      const worker = (job, done) => work(job).then((value) => done(null, value), done);
      const queue = measure(fastq(worker, 1), { callback: true });
      for (const job of [1, -2]) queue.push(job, (error, value) => note(error ?? value));
      await new Promise((resolve) => (queue.drain = resolve));
    },
    figures: { push: [1, 1] },
  },
};
