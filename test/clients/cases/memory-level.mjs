import { MemoryLevel } from 'memory-level';

export default {
  'writes, reads, and use after close()': {
    async run({ measure, note }) {
      const db = measure(new MemoryLevel(), { methods: ['batch', 'iterator', 'getMany'] });
      await db.open();
      await db.batch([{ type: 'put', key: 'a', value: '1' }]);
      await db.batch().put('b', '2').write();
      await note(db.getMany(['a', 'b', 'c']));
      for await (const entry of db.iterator()) note(entry);
      await db.close();
      await note(db.getMany(['a']));
    },
    figures: { batch: [2, 0], getMany: [1, 1], iterator: [1, 0] },
  },
  'close(), which is not measured, settles when it did': {
    async run({ measure, note }) {
      const db = measure(new MemoryLevel(), { methods: ['put'] });
      await db.open();
      await db.put('a', '1');
      const status = db.close().then(() => db.status);
      await db.open();
      await note(status);
    },
    figures: { put: [1, 0] },
  },
};
