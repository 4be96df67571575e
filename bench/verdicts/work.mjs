// Real work, in amounts that take about so many milliseconds on one core of a current server. An amount of 0 does
// nothing at all, not even a round trip, because that is what "free" means in a verdict.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { HASH_ROUNDS_PER_MS } from './hash.mjs';
import { seeded, times } from './kit.mjs';
import { ask } from './network.mjs';

export { hash, hashSync } from './hash.mjs';

const HOST = '127.0.0.1';

/** Loads pg, pg-cursor, pg-copy-streams, ioredis or node-sqlite3-wasm. */
export const client = createRequire(new URL('clients/', import.meta.url));

const kept = new Map();

/** Makes something once for all the runs of a program. It lasts until the process exits. */
export function keep(key, make) {
  if (!kept.has(key)) kept.set(key, make());
  return kept.get(key);
}

export async function webCryptoHash(ms) {
  if (ms === 0) return;
  const key = await keep('key', () => crypto.subtle.importKey('raw', Buffer.alloc(8), 'PBKDF2', false, ['deriveBits']));
  const iterations = Math.ceil(ms * HASH_ROUNDS_PER_MS);
  await crypto.subtle.deriveBits({ name: 'PBKDF2', salt: Buffer.alloc(8), iterations, hash: 'SHA-256' }, key, 256);
}

/** Text that gzip takes so long over, up to 40 ms. */
export function textToGzip(ms) {
  const text = keep('text', () => Buffer.from(times(60_000, seeded(5)).join()));
  return text.subarray(0, Math.floor(ms * 20_000));
}

/** A folder that is removed at exit. */
export function scratchFolder() {
  return keep('folder', () => {
    const folder = mkdtempSync(join(tmpdir(), 'sinkmeter-bench-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    return folder;
  });
}

/** A pg Pool whose connections are already open. */
export function postgres(connections) {
  return keep(`postgres ${connections}`, async () => {
    const address = { host: HOST, port: Number(process.env.POSTGRES_PORT), user: 'test', database: 'postgres' };
    const pool = new (client('pg').Pool)({ ...address, ssl: false, max: connections, idleTimeoutMillis: 0 });
    for (const each of await Promise.all(times(connections, () => pool.connect()))) each.release();
    return pool;
  });
}

/** SQL for a number that PostgreSQL computes for so long. */
export const slowNumber = (ms) => `(select count(*) from (select generate_series(1, ${Math.ceil(ms * 9000)})) s)`;
/** Has PostgreSQL compute, on a pool or on one of its connections. */
export const query = async (db, ms) => void (ms > 0 && (await db.query(`select ${slowNumber(ms)}`)));

/** An ioredis connection. Each name has its own. */
export function redis(name = 'main') {
  return keep(`redis ${name}`, async () => {
    const connection = new (client('ioredis'))(Number(process.env.REDIS_PORT), HOST);
    await connection.ping();
    return connection;
  });
}

/** Has Redis compute, which it does for one client at a time. */
export async function script(connection, ms) {
  if (ms > 0) await connection.eval('local x = 0 for i = 1, ARGV[1] do x = x + i end', 0, Math.ceil(ms * 65_000));
}

const sqliteSum = (ms, rowsPerMs) =>
  `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${ms * rowsPerMs}) select sum(i) from n`;

/** Has SQLite compute on this thread. */
export function sqliteQuery(ms) {
  if (ms > 0) keep('sqlite', () => new (client('node-sqlite3-wasm').Database)()).get(sqliteSum(ms, 700));
}

/** Starts a child process that computes. Starting it takes a few milliseconds more. */
export async function childProcess(ms) {
  if (ms > 0) await promisify(execFile)('awk', [`BEGIN { for (i = 0; i < ${ms * 25_000}; i++) sum += i }`]);
}

/**
 * Starts an HTTP server in the other process, and gives a function that makes a request of so many milliseconds.
 * The server is far away, so it takes that long without using a core here, for `places` requests at once.
 * With `computes`, it works on its one thread instead.
 */
export function remoteService({
  name = 'remote',
  places,
  computes = false,
  sockets = Infinity,
  useFetch = false,
} = {}) {
  return keep(`service ${name}`, async () => {
    const { port } = await ask({ kind: 'httpServer', places, computes });
    const agent = new Agent({ keepAlive: true, maxSockets: sockets });
    const request = useFetch
      ? async (url) => (await fetch(url)).text()
      : (url) => new Promise((done) => get(url, { agent }, (reply) => reply.resume().on('end', done)));
    return async (ms) => void (ms > 0 && (await request(`http://${HOST}:${port}/${ms}`)));
  });
}

/** The URL of an HTTP response of so many lines, which the other process sends on a fixed schedule. */
export async function feedUrl(lines, everyMs, lineLength = 8) {
  const { port } = await keep('feed', () => ask({ kind: 'feedServer' }));
  return `http://${HOST}:${port}/${lines}/${everyMs}/${lineLength}`;
}

/** A Piscina pool. `pool.run(ms)` computes for that long in a worker thread. */
export function workerPool(threads) {
  return keep(`workers ${threads}`, async () => {
    const { Piscina } = await import('piscina');
    const filename = new URL('worker.mjs', import.meta.url).href;
    const pool = new Piscina({ filename, name: 'compute', minThreads: threads, maxThreads: threads });
    await Promise.all(times(4 * threads, () => pool.run(5)));
    return pool;
  });
}
