// What the programs work on: a real table in PostgreSQL, Redis, a web service and a CSV file. All is on loopback.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { startPostgres, startRedis } from '../../test/clients/harness/servers.mjs';

const HOST = '127.0.0.1';
const ZIPCODES = fileURLToPath(new URL('../../node_modules/vega-datasets/data/zipcodes.csv', import.meta.url));

/** Starts the servers. Gives the environment that tells a program of them, and a way to stop them. */
export async function startWorld() {
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
  const service = createServer(answer).listen(0, HOST);
  await once(service, 'listening');
  await fillDatabase(postgres.port);
  const env = {
    ...{ PGHOST: HOST, PGPORT: String(postgres.port), PGUSER: 'test', PGDATABASE: 'postgres' },
    REDIS: `redis://${HOST}:${redis.port}`,
    SERVICE: `http://${HOST}:${service.address().port}`,
    ZIPCODES,
  };
  async function stop() {
    service.close().closeAllConnections();
    await Promise.all([postgres.stop(), redis.stop()]);
  }
  return { env, stop };
}

/** The service answers after `?ms=` milliseconds, as a distant one would. */
async function answer(request, response) {
  const ms = Number(new URL(request.url, `http://${HOST}`).searchParams.get('ms'));
  if (ms > 0) await sleep(ms, undefined, { ref: false });
  response.end(JSON.stringify({ path: request.url }));
}

async function fillDatabase(port) {
  const { default: pg } = await import('pg');
  const client = new pg.Client({ host: HOST, port, user: 'test', database: 'postgres' });
  await client.connect();
  const rows = readFileSync(ZIPCODES, 'utf8').trim().split('\n').slice(1);
  await client.query(
    `create table places as select n::int as id, split_part(row, ',', 1) as zip, split_part(row, ',', 4) as city,
       split_part(row, ',', 5) as state from unnest($1::text[]) with ordinality as rows(row, n)`,
    [rows],
  );
  await client.query('alter table places add primary key (id); analyze places');
  await client.end();
}
