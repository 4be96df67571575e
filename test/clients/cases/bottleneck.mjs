import Bottleneck from 'bottleneck';

export default {
  'scheduled jobs, with a failure and a retry': {
    async run({ measure, note }) {
      const limiter = measure(new Bottleneck({ maxConcurrent: 1 }), { methods: ['schedule'] });
      limiter.on('failed', (error, { retryCount }) => (error.message === 'once' && retryCount === 0 ? 1 : undefined));
      let tries = 0;
      await note(limiter.schedule(async (n) => n + 1, 1));
      await note(limiter.schedule(() => Promise.reject(new Error('always'))));
      await note(limiter.schedule(() => (++tries === 1 ? Promise.reject(new Error('once')) : Promise.resolve(tries))));
    },
    figures: { schedule: [2, 1] },
  },
  'a wrapped function, with its member withOptions': {
    async run({ measure, note }) {
      const double = measure(new Bottleneck().wrap(async (n) => n * 2));
      await note(double(2));
      await note(double.withOptions({ priority: 1 }, 3));
    },
    figures: { it: [1, 0] },
  },
  'submit() with a callback': {
    async run({ measure, note }) {
      const limiter = measure(new Bottleneck(), { methods: ['submit'], callback: true });
      for (const error of [null, new Error('job')]) {
        note(await new Promise((resolve) => limiter.submit((done) => done(error), resolve)));
      }
    },
    figures: { submit: [1, 1] },
  },
};
