import Redis from 'ioredis';
import { batchingCases } from '../harness/batching-cases.mjs';

const connect = () => new Redis(Number(process.env.REDIS_PORT), '127.0.0.1');

/** Each item is pushed onto a list of its own. A string under the list's key makes Redis refuse that one command. */
async function open() {
  const [client, admin] = [connect(), connect()];
  await admin.flushall();
  const keysOfType = async (type) => (await admin.scan(0, 'COUNT', 10_000, 'TYPE', type))[1];
  return {
    async send(ids) {
      const replies = await client.pipeline(ids.map((id) => ['rpush', `item:${id}`, id])).exec();
      return ids.filter((_, index) => replies[index][0] !== null);
    },
    async stored() {
      const lengths = await Promise.all((await keysOfType('list')).map((key) => admin.llen(key)));
      return lengths.reduce((sum, length) => sum + length, 0);
    },
    refuse: (ids) => admin.mset(ids.flatMap((id) => [`item:${id}`, 'no list'])),
    breakDown: () => admin.config('SET', 'maxmemory', 1),
    async recover() {
      await admin.config('SET', 'maxmemory', 0);
      for (const key of await keysOfType('string')) await admin.del(key);
    },
    async hold() {
      await admin.client('PAUSE', 60_000, 'WRITE');
      return () => admin.client('UNPAUSE');
    },
    async close() {
      await Promise.all([admin.client('UNPAUSE'), admin.config('SET', 'maxmemory', 0)]);
      await Promise.all([client.quit(), admin.quit()]);
    },
  };
}

export default batchingCases(open);
