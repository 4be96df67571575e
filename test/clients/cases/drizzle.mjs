import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import pg from 'pg';
import { CONNECTION } from '../harness/postgres.mjs';

const rows = pgTable('rows', { id: integer() });

const withTable =
  (use) =>
  async ({ measure, note }) => {
    const client = new pg.Client(CONNECTION);
    await client.connect();
    await client.query('create temporary table rows (id int primary key)');
    const db = drizzle(client);
    const store = { add: (id) => db.insert(rows).values({ id }), find: () => db.select().from(rows) };
    await use(measure(store, { methods: 'all' }), note);
    await client.end();
  };

export default {
  'queries that are started by await and by execute()': {
    run: withTable(async (store, note) => {
      note(await store.add(1).returning());
      note((await store.add(2).execute()).rowCount);
      await note(store.add(2).execute());
      await note(store.add(2));
      await note(store.find().limit(5).execute());
    }),
    figures: { add: [2, 2], find: [1, 0] },
  },
  'a query that is prepared is warned of': {
    run: withTable((store, note) => note(store.find().prepare('all rows').execute())),
    figures: { find: [0, 0] },
    warns: /cannot be followed/,
  },
};
