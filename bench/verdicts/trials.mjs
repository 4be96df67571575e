// Runs trials in processes of their own, with the servers and the clients that the programs need.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startPostgres, startRedis } from '../../test/clients/harness/servers.mjs';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const TIMEOUT_MS = 60_000;

let servers;

function prepare() {
  if (!existsSync(pathOf('clients/node_modules'))) {
    execFileSync('npm', ['ci', '--ignore-scripts', '--silent'], { cwd: pathOf('clients'), stdio: 'inherit' });
  }
  return Promise.all([startPostgres(), startRedis()]);
}

/** `mode` is one of those of trial.mjs. */
export async function runTrial({ file, name }, mode) {
  const [postgres, redis] = await (servers ??= prepare());
  const env = { ...process.env, POSTGRES_PORT: postgres.port, REDIS_PORT: redis.port };
  const args = [pathOf('trial.mjs'), file, name, mode];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { env, timeout: TIMEOUT_MS })).stdout);
}

export async function stopServers() {
  await Promise.all(((await servers) ?? []).map((server) => server.stop()));
}
