import assert from 'node:assert/strict';
import { finished, pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { batchingCases, range, withReceiver } from '../harness/batching-cases.mjs';
import { CONNECTION } from '../harness/postgres.mjs';

const INSERT = 'insert into items (id) select unnest($1::int[]) on conflict do nothing returning id';
const COPY = 'copy items (id) from stdin';

/** A table, in which a row that is there already makes an item conflict. */
async function open() {
  const pool = new pg.Pool(CONNECTION);
  const [admin, copier] = [new pg.Client(CONNECTION), new pg.Client(CONNECTION)];
  await Promise.all([admin.connect(), copier.connect()]);
  await admin.query('drop table if exists items; create table items (id int primary key, old bool default false)');
  return {
    pool,
    startCopy: () => copier.query(copyFrom(COPY)),
    async send(ids) {
      const { rows } = await pool.query(INSERT, [ids]);
      return ids.filter((id) => !rows.some((row) => row.id === id));
    },
    stored: async () => (await admin.query('select count(*)::int n from items where not old')).rows[0].n,
    refuse: (ids) => admin.query('insert into items select unnest($1::int[]), true', [ids]),
    breakDown: () => admin.query('alter table items add constraint broken check (false) not valid'),
    recover: () => admin.query('delete from items where old; alter table items drop constraint if exists broken'),
    async hold() {
      await admin.query('begin; lock table items');
      return () => admin.query('commit');
    },
    close: () => Promise.all([admin.end(), copier.end(), pool.end()]),
  };
}

const lines = (ids) => ids.map((id) => `${id}\n`);

export default {
  ...batchingCases(open),

  'the rowCount of an INSERT that skips conflicts': withReceiver(open, async ({ measure, assertCounts }, table) => {
    const pool = measure(table.pool, { name: 'pool', methods: ['query'], countResult: (result) => result.rowCount });
    await Promise.all([0, 60, 120].map((first) => pool.query(INSERT, [range(100, first)])));
    assert.equal(await table.stored(), 220);
    assertCounts('pool.query', { processed: 220 });
  }),

  'a COPY that stores its rows, and one that fails at its end': withReceiver(open, async (tools, table) => {
    class Copy {
      stream = table.startCopy();
      ended = finished(this.stream);
      rows = 0;

      add(id) {
        this.rows++;
        this.stream.write(`${id}\n`);
      }

      commit() {
        this.stream.end();
        return this.ended;
      }
    }
    tools.decorate(Copy, 'add', { finishedBy: 'commit' });
    tools.decorate(Copy, 'commit', {
      count() {
        return this.rows;
      },
    });
    async function copy(ids) {
      const sink = new Copy();
      for (const id of ids) sink.add(id);
      await sink.commit();
    }
    await assert.rejects(copy([...range(5000), 0]), /duplicate key/);
    tools.assertCounts('Copy.add', { processed: await table.stored(), failed: 5001 });
    await copy(range(300));
    assert.equal(await table.stored(), 300);
    tools.assertCounts('Copy.add', { processed: 300, failed: 5001 });
  }),

  'a measured COPY stream that stores its rows': withReceiver(open, async ({ measure, assertCounts }, table) => {
    const stream = table.startCopy();
    // Without it, each row is a call of `_write`, however the stream is fed.
    stream._writev = null;
    await pipeline(lines(range(5000)), measure(stream, { name: 'copy', methods: ['_write'] }));
    assert.equal(await table.stored(), 5000);
    assertCounts('copy._write', { processed: 5000 });
  }),

  'a measured COPY stream that fails at its end says so': withReceiver(open, async (tools, table) => {
    const stream = tools.measure(table.startCopy(), { name: 'copy', itemsName: 'rows' });
    await assert.rejects(pipeline(lines([...range(5000), 0]), stream), /duplicate key/);
    if (!stream.closed) await new Promise((resolve) => stream.once('close', resolve));
    await nextTurn();
    assert.equal(await table.stored(), 0);
    tools.assertWarnings(/duplicate key/);
  }),
};
