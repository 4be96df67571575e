/** How to reach the PostgreSQL server that run.mjs has started. */
export const CONNECTION = {
  host: '127.0.0.1',
  port: Number(process.env.POSTGRES_PORT),
  user: 'test',
  database: 'postgres',
  ssl: false,
};
