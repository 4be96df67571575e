import { spawnSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { ROOT, runNode } from '../support/child';

const program = (name: string) => `test/nest/programs/${name}`;
const reportsIn = (text: string) => text.split('\n').filter((line) => line.includes('[Orders.send]'));
const FOUR_ORDERS = expect.stringMatching(/\[Sinkmeter\] \[Orders\.send\] Processed 4 items/);

it('SIGTERM writes one final report, with the calls of shutdown hooks, and still ends the process', async () => {
  const { code, stdout, stderr } = await runNode([program('sigterm.cjs')], { NO_COLOR: '1' });
  expect([code, reportsIn(stdout), stderr]).toEqual(['SIGTERM', [FOUR_ORDERS], '']);
});

it("SIGTERM writes the final report through Nest's logger even when a shutdown hook throws", async () => {
  const { stdout, stderr } = await runNode([program('sigterm.cjs')], { NO_COLOR: '1', FAIL: '1' });
  expect(stderr).toContain('the hook failed');
  expect(reportsIn(stdout + stderr)).toEqual([FOUR_ORDERS]);
});

it('200 requests to request-scoped providers keep no instance alive', async () => {
  const { stdout } = await runNode(['--expose-gc', program('request-scope.cjs')]);
  expect(JSON.parse(stdout)).toEqual({
    made: 600,
    alive: 0,
    calls: [
      ['Decorated.send', 200],
      ['tenant.send', 200],
      ['Foreign.send', 200],
    ],
  });
});

it.each(['import', 'require'])('the module loaded by %s works with the other copy of the package', async (FIRST) => {
  const { stdout, stderr } = await runNode([program('two-copies.mjs')], { FIRST });
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    twoClasses: true,
    sameRegistry: true,
    lines: [expect.stringContaining('[rows] Latency of 1 call')],
  });
});

describe.each(['SIGTERM', 'exit'])('the final reports reach pino at %s', (ENDING) => {
  it.each(['default', 'transport', 'nestjs-pino', 'nestjs-pino transport'])('with %s', async (LOGGER) => {
    const { code, stdout, stderr } = await runNode([program('many-reports.cjs')], { ENDING, LOGGER });
    expect([code, stdout.match(/Processed 1 /g)?.length, stderr]).toEqual([ENDING === 'exit' ? 0 : ENDING, 30, '']);
  });
});

it.each([
  ['nest', 'SIGTERM'],
  ['nest', 'close'],
  ['default', 'SIGTERM'],
  ['nestjs-pino', 'SIGTERM'],
])('more reports than a pipe holds reach a late reader, with the logger %s and the ending %s', (LOGGER, ENDING) => {
  // A pipe of the shell's holds 64 KB, and the sockets that Node gives a child hold far more.
  const line = `"$0" "$1" | { IFS= read -r first; sleep 0.3; printf '%s\\n' "$first"; cat; }`;
  const env = { ...process.env, LOGGER, ENDING, STAGES: '700' };
  const args = ['-c', line, process.execPath, program('many-reports.cjs')];
  const { stdout } = spawnSync('/bin/sh', args, { cwd: ROOT, env, encoding: 'utf8', timeout: 50_000 });
  expect(stdout.match(/Processed 1 /g)).toHaveLength(700);
});

it("instrument: 'all' leaves V8's block coverage intact", async () => {
  const { stdout, stderr } = await runNode([program('coverage.cjs')]);
  expect([JSON.parse(stdout), stderr]).toEqual([{ calls: 1, countsOfBlocks: [2, 0] }, '']);
});

it.each(['DEFAULT', 'REQUEST'])(
  "instrument: 'all' tells the app's classes from those of packages without V8's debugger, in the scope %s",
  async (SCOPE) => {
    const { stdout, stderr } = await runNode(['--expose-gc', '--pending-deprecation', program('libraries.mjs')], {
      SCOPE,
    });
    const stages = ['OwnEsm.send', 'OwnCjs.send', 'Heir.own', 'Emitter.send', 'Log.send'];
    expect([JSON.parse(stdout), stderr]).toEqual([{ stages, debuggerCommands: [] }, '']);
  },
);

it("instrument: 'all' warns in a bundle that includes Nest, and measures the decorated classes", async () => {
  const outfile = '.build/nest-bundle.cjs';
  const external = ['class-validator', 'class-transformer', '@nestjs/microservices', '@nestjs/websockets'];
  const entryPoints = [program('bundled.cjs')];
  buildSync({ absWorkingDir: ROOT, entryPoints, bundle: true, platform: 'node', keepNames: true, external, outfile });
  const { stdout } = await runNode([outfile]);
  expect(JSON.parse(stdout)).toEqual({
    stages: ['Decorated.send'],
    warnings: [expect.stringContaining('(the app is bundled with its libraries)')],
  });
});
