import pg from 'pg';
import { CONNECTION } from '../harness/postgres.mjs';

export default {
  'queries through a pool, one of them refused': {
    async run({ measure, note }) {
      const pool = measure(new pg.Pool({ ...CONNECTION, max: 2 }), { methods: ['query'] });
      const results = await Promise.all([1, 2, 3].map((n) => pool.query('select $1::int n, pg_sleep(0.02)', [n])));
      note(results.map(({ rows }) => rows[0].n));
      await note(pool.query('do $$ begin perform pg_sleep(0.02); raise exception $e$refused$e$; end $$'));
      await pool.end();
    },
    figures: { query: [3, 1] },
    atLeastMs: { query: 19 },
  },
  "methods: 'all' on a pool, whose Client and Promise are classes": {
    async run({ measure, note }) {
      const pool = measure(new pg.Pool(CONNECTION), { methods: 'all', callback: false });
      note([pool.Client === pg.Client, pool.Promise === Promise, (await pool.query('select 1 n')).rows]);
      await pool.end();
    },
    figures: { query: [1, 0], end: [1, 0] },
  },
  'a transaction on a client, with callbacks and promises': {
    async run({ measure, note }) {
      const client = measure(new pg.Client(CONNECTION), { methods: ['query'], callback: true });
      await client.connect();
      await client.query('begin');
      note(await new Promise((resolve) => client.query('select 1 / 0', resolve)));
      note((await client.query('commit')).command);
      await client.end();
    },
    figures: { query: [2, 1] },
  },
};
