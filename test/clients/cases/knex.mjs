import knex from 'knex';
import { CONNECTION } from '../harness/postgres.mjs';

const withRows =
  (use) =>
  async ({ measure, note }) => {
    const db = knex({ client: 'pg', connection: { ...CONNECTION }, pool: { min: 1, max: 1 } });
    await db.raw('create temporary table rows as select generate_series(1, 3) id');
    const find = measure((table = 'rows', on = db) => on(table).select('id').orderBy('id'));
    await use(find, note, db);
    await db.destroy();
  };

export default {
  'a query that is refined, and started by await, catch and finally': {
    run: withRows(async (find, note) => {
      note(await find().where('id', '>', 1));
      await note(find().first().catch(note));
      await note(find().finally(() => note('finally')));
      await note(find('missing').catch((error) => error.code));
    }),
    figures: { it: [3, 1] },
  },
  'a query in a transaction, and one with a callback': {
    run: withRows(async (find, note, db) => {
      await note(db.transaction((transaction) => find('rows', transaction)));
      note(await new Promise((resolve) => find().asCallback((_error, rows) => resolve(rows))));
    }),
    figures: { it: [2, 0] },
  },
  'a query that only becomes part of another is warned of': {
    run: withRows(async (find, note, db) => note(await db('rows').count().whereIn('id', find()))),
    figures: { it: [0, 0] },
    warns: /thenable that was not awaited/,
  },
};
