// Debian's redis-server and postgresql, each on a free port of the loopback address and in a folder of its own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const HOST = '127.0.0.1';
const POSTGRES_VERSIONS = '/usr/lib/postgresql';
const START_TIMEOUT_MS = 60_000;

export async function startRedis() {
  const folder = mkdtempSync(join(tmpdir(), 'sinkmeter-redis-'));
  const port = await freePort();
  const args = ['--bind', HOST, '--port', String(port), '--save', ''];
  return start({ command: 'redis-server', args, folder, port, ready: /Ready to accept/, debian: 'redis-server' });
}

export async function startPostgres() {
  const [version] = existsSync(POSTGRES_VERSIONS) ? readdirSync(POSTGRES_VERSIONS).sort((a, b) => b - a) : [];
  if (version === undefined) throw new Error('PostgreSQL was not found. Install it: apt-get install postgresql');
  const bin = join(POSTGRES_VERSIONS, version, 'bin');
  // PostgreSQL refuses to run as root, and its own user may have no way into root's TMPDIR.
  const user = process.getuid() === 0 ? idsOf('postgres') : {};
  const folder = mkdtempSync(join(user.uid === undefined ? tmpdir() : '/tmp', 'sinkmeter-postgres-'));
  if (user.uid !== undefined) chownSync(folder, user.uid, user.gid);
  try {
    const args = ['--pgdata', folder, '--username', 'test', '--auth', 'trust', '--no-sync', '--no-locale'];
    execFileSync(join(bin, 'initdb'), args, { ...user, cwd: folder, stdio: 'pipe' });
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  const port = await freePort();
  const args = ['-D', folder, '-h', HOST, '-p', String(port), '-k', '', '-F'];
  const ready = /ready to accept connections/;
  return start({ command: join(bin, 'postgres'), args, folder, port, ready, debian: 'postgresql', user });
}

function idsOf(name) {
  const id = (flag) => Number(execFileSync('id', [flag, name], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function start({ command, args, folder, port, ready, debian, user }) {
  const child = spawn(command, args, { ...user, cwd: folder, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = new Promise((resolve) => child.once('close', resolve));
  // SIGINT is the signal at which PostgreSQL does not wait for its clients.
  const interrupt = () => child.kill('SIGINT');
  process.once('exit', interrupt);
  const stop = async () => {
    interrupt();
    await closed;
    rmSync(folder, { recursive: true, force: true });
  };
  let output = '';
  try {
    await new Promise((resolve, reject) => {
      const read = (text) => ready.test((output += text)) && resolve();
      for (const stream of [child.stdout, child.stderr]) stream.on('data', read);
      child.once('error', () => reject(new Error(`${command} cannot be run. Install it: apt-get install ${debian}`)));
      closed.then(() => reject(new Error(`${command} ended as it started:\n${output}`)));
      setTimeout(() => reject(new Error(`${command} did not start in time:\n${output}`)), START_TIMEOUT_MS).unref();
    });
  } catch (error) {
    await stop();
    throw error;
  }
  return { port, stop };
}
