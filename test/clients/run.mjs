// Runs ordinary uses of real libraries plain, and then measured in several ways. Checks that the program cannot tell
// the runs apart, and that the figures are right. Then checks the figures of batching sinks against what their receivers
// counted. Arguments choose files of cases/ and receivers/ by name: `npm run test:clients -- got pg sqs`.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { FOLDER, install } from './harness/install.mjs';
import { startPostgres, startRedis } from './harness/servers.mjs';
import { followBullmqRecipe } from './recipes/bullmq.mjs';

const FILE_TIMEOUT_MS = 180_000;

/** The servers, each with the files that need it. */
const SERVERS = [
  { variable: 'REDIS_PORT', start: startRedis, files: ['ioredis', 'bullmq', 'redis'] },
  { variable: 'POSTGRES_PORT', start: startPostgres, files: ['pg', 'knex', 'drizzle', 'postgres'] },
];

/** The manual's recipes that need a server. Each rejects if it fails. */
const RECIPES = { bullmq: (env) => followBullmqRecipe(env.REDIS_PORT) };

const namesIn = (folder) => readdirSync(join(FOLDER, folder)).map((file) => basename(file, '.mjs'));
const receivers = namesIn('receivers');
const all = [...namesIn('cases'), ...receivers, ...Object.keys(RECIPES)];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = chosen.filter((name) => !all.includes(name));
if (unknown.length > 0) {
  console.error(`There are no cases for ${unknown.join(', ')}. Choose from ${all.join(', ')}.`);
  process.exit(2);
}

const totals = { passed: 0, failed: 0 };
const running = [];
const stopServers = () => Promise.all(running.splice(0).map((server) => server.stop()));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopServers().then(() => process.exit(1)));

function record(title, problem) {
  totals[problem === undefined ? 'passed' : 'failed']++;
  console.log(problem === undefined ? `ok    ${title}` : `FAIL  ${title}\n${problem.replace(/^/gm, '      ')}`);
}

/** Each file has a process of its own, so that one library's rejections and handles cannot reach another's cases. */
async function runFile(name, env) {
  const runner = receivers.includes(name) ? 'run-receiver.mjs' : 'run-file.mjs';
  const child = fork(join(FOLDER, 'harness', runner), [name], { env, timeout: FILE_TIMEOUT_MS });
  let finished = false;
  child.on('message', (message) => {
    if (message === 'finished') finished = true;
    else record(`${name}: ${message.title}`, message.problem);
  });
  const [code, signal] = await once(child, 'close');
  if (!finished || code !== 0) record(name, `Its process ended early, with ${signal ?? `code ${code}`}.`);
}

async function runRecipe(name, env) {
  record(`${name}: the manual's recipe`, await RECIPES[name](env).catch((error) => error.message));
}

try {
  install();
  const env = { ...process.env };
  for (const { variable, start, files } of SERVERS) {
    if (!files.some((name) => chosen.includes(name))) continue;
    const server = await start();
    running.push(server);
    env[variable] = String(server.port);
  }
  for (const name of chosen) await (name in RECIPES ? runRecipe : runFile)(name, env);
} catch (error) {
  record('setting up', error.message);
} finally {
  await stopServers();
}
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed === 0 ? 0 : 1;
