import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from '../support/child';

export const SAMPLES = join(ROOT, 'samples', 'prometheus');

const LIFETIME_MS = 300_000;
const PATIENCE_MS = 90_000;

/** A real Prometheus on loopback with the shipped configuration, and the processes that it scrapes. */
export function createPrometheusRig() {
  const children: ChildProcess[] = [];
  let folder: string | undefined;
  let address: string;

  /** Starts a server, and gives the address that it says it listens on. */
  function serve(command: string, args: string[], env = {}) {
    const child = spawn(command, args, { env: { ...process.env, ...env }, timeout: LIFETIME_MS });
    children.push(child);
    return new Promise<string>((resolve, reject) => {
      let output = '';
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (chunk) => {
          output += chunk;
          const match = /Listening on.*?(127\.0\.0\.1:[1-9]\d*)\s/.exec(output);
          if (match) resolve(match[1]);
        });
      }
      child.on('error', (cause) => reject(new Error(`Cannot run ${command}. Is it installed?`, { cause })));
      child.on('close', () => reject(new Error(`${command} ended early:\n${output}`)));
    });
  }

  async function api(path: string, parameters: Record<string, string> = {}) {
    const response = await fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(parameters)}`);
    if (!response.ok) throw new Error(`Prometheus answered ${response.status}: ${await response.text()}`);
    return (await response.json()).data;
  }

  async function query(expression: string): Promise<{ labels: Record<string, string>; value: number }[]> {
    const { result } = await api('query', { query: expression });
    return result.map(({ metric, value }) => ({ labels: metric, value: Number(value[1]) }));
  }

  /** Repeats some assertions until they hold. Prometheus scrapes and evaluates in its own time. */
  async function eventually(check: () => Promise<void>) {
    for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(250)) {
      try {
        return await check();
      } catch (error) {
        if (Date.now() > deadline) throw error;
      }
    }
  }

  /** Starts one process for each plan, in place of the configuration's targets, and gives their addresses. */
  async function start(plans: object[]) {
    const program = join(__dirname, 'exporting-process.cjs');
    const targets = await Promise.all(
      plans.map((plan) => serve(process.execPath, [program], { PLAN: JSON.stringify(plan) })),
    );
    const shipped = readFileSync(join(SAMPLES, 'prometheus.yml'), 'utf8');
    const target = /127\.0\.0\.1:\d+/g;
    expect(shipped.match(target)).toHaveLength(plans.length);
    const unused = [...targets];
    const config = shipped.replace(target, () => unused.shift()).replace(/_interval: \w+/g, '_interval: 1s');
    folder = mkdtempSync(join(tmpdir(), 'sinkmeter-prometheus-'));
    writeFileSync(join(folder, 'prometheus.yml'), config);
    copyFileSync(join(SAMPLES, 'alerts.yml'), join(folder, 'alerts.yml'));
    address = await serve('prometheus', [
      `--config.file=${join(folder, 'prometheus.yml')}`,
      `--storage.tsdb.path=${join(folder, 'data')}`,
      '--web.listen-address=127.0.0.1:0',
    ]);
    // rate() needs two scrapes after a series has appeared.
    await eventually(async () => expect(await query('sum_over_time(up[5m]) >= 4')).toHaveLength(plans.length));
    return targets;
  }

  async function stop() {
    const running = children.filter((child) => child.pid && child.exitCode === null && child.signalCode === null);
    await Promise.all(running.map((child) => child.kill() && once(child, 'exit')));
    if (folder) rmSync(folder, { recursive: true, force: true });
  }

  return { start, stop, api, query, eventually };
}
