import { setTimeout as sleep } from 'node:timers/promises';
import PQueue from 'p-queue';

export default {
  'tasks by priority, with a failure': {
    async run({ measure, note }) {
      const queue = measure(new PQueue({ concurrency: 1 }), { methods: ['add'] });
      // It begins to sleep when all three have been added, so each of them waits that long.
      note(queue.add(() => Promise.resolve().then(() => sleep(15, 'first'))));
      note(queue.add(() => Promise.reject(new Error('last'))));
      note(queue.add(() => sleep(1, 'urgent'), { priority: 1 }));
      await queue.onIdle();
    },
    figures: { add: [2, 1] },
    atLeastMs: { add: 10 },
  },
  'a failure that only the error event hears is still unhandled': {
    async run({ measure, note }) {
      const queue = measure(new PQueue(), { methods: ['add'] }).on('error', note);
      queue.add(() => Promise.reject(new Error('task')));
      await queue.onIdle();
    },
    figures: { add: [0, 1] },
    unhandled: 1,
  },
};
