import Redis from 'ioredis';
import { nextUnhandled } from '../harness/wait.mjs';

const withRedis =
  (options, use) =>
  async ({ measure, note }) => {
    const redis = new Redis(Number(process.env.REDIS_PORT), '127.0.0.1');
    await redis.flushall();
    await redis.set('text', 'no list');
    await use(measure(redis, options), note);
    await redis.quit();
  };

export default {
  'commands at once, one of them refused': {
    run: withRedis({ methods: ['lpush', 'get'] }, (redis, note) =>
      Promise.all([redis.lpush('list', 1), redis.lpush('text', 1), redis.get('text')].map(note)),
    ),
    figures: { lpush: [1, 1], get: [1, 0] },
  },
  'a callback that hears an error, while the promise is ignored': {
    run: withRedis({ methods: ['lpush'], callback: true }, async (redis, note) => {
      for (const key of ['text', 'list']) {
        note(await new Promise((resolve) => void redis.lpush(key, 1, (error, length) => resolve(error ?? length))));
      }
    }),
    figures: { lpush: [1, 1] },
  },
  'the same without callback: true': {
    run: withRedis({ methods: ['lpush'] }, async (redis, note) => {
      note(await new Promise((resolve) => void redis.lpush('text', 1, resolve)));
    }),
    figures: { lpush: [0, 1] },
  },
  'an error that is ignored': {
    run: withRedis({ methods: ['lpush'] }, async (redis, note) => {
      note(redis.lpush('text', 1) instanceof Promise);
      await nextUnhandled();
    }),
    figures: { lpush: [0, 1] },
    unhandled: 1,
  },
  'a pipeline with a refused command, under sendCommand': {
    run: withRedis({ methods: ['sendCommand'] }, async (redis, note) => {
      const replies = await redis.pipeline().lpush('text', 1).get('text').exec();
      note(replies.map(([error, value]) => error?.message ?? value));
    }),
    // The third is quit().
    figures: { sendCommand: [2, 1] },
  },
};
