import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { MODULES, ROOT } from './folders.mjs';

const COMMAND = [process.execPath, join(ROOT, 'dist/cjs/cli/main.js')];
const LIMIT_MS = 300_000;

/** Runs a case plain and then profiled, each time in a new project at the same path. Rejects if the two differ. */
export async function runBothWays(theCase) {
  const base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'sinkmeter-tools-')));
  try {
    const { launcher = [], exitCode = 0, prints } = theCase;
    const plain = await runOnce(theCase, base, launcher.length > 0 ? [...launcher, 'exec'] : []);
    const output = plain.stdout + plain.stderr;
    assert.equal(plain.code, exitCode, `Without sinkmeter, it ended with ${plain.code}:\n${output}`);
    assert.match(output, prints);
    const command = launcher.length > 0 ? [...launcher, 'sinkmeter'] : COMMAND;
    assert.deepEqual(await runOnce(theCase, base, [...command, 'run', '--out', join(base, 'profile'), '--']), plain);
    checkProfile(theCase, JSON.parse(fs.readFileSync(join(base, 'profile/sinkmeter-profile.json'), 'utf8')));
  } finally {
    fs.rmSync(base, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function runOnce({ files, line, setUp, varies, ignored = [] }, base, prefix) {
  const [project, home, errors] = ['project', 'home', 'errors'].map((name) => join(base, name));
  for (const folder of [project, home]) {
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    fs.mkdirSync(folder);
  }
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(project, name)), { recursive: true });
    fs.writeFileSync(join(project, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  if (setUp === undefined) fs.symlinkSync(MODULES, join(project, 'node_modules'));
  else {
    const { code, stdout, stderr } = await execute(['sh', '-ec', setUp], project, home);
    assert.equal(code, 0, `The set-up failed:\n${stdout}${stderr}`);
  }
  // The tool's standard error goes to a file, which keeps it apart from the report.
  fs.writeFileSync(join(base, 'line.sh'), `exec 2>"${errors}"\n${line}\n`);
  fs.writeFileSync(errors, 'The line did not start.');
  const { code, stdout } = await execute([...prefix, 'sh', join(base, 'line.sh')], project, home);
  const steady = (text) => (varies === undefined ? text : text.replaceAll(varies, ''));
  const stderr = fs.readFileSync(errors, 'utf8');
  return { code, stdout: steady(stdout), stderr: steady(stderr), files: hashesIn(project, '', ignored) };
}

/** The environment is built from nothing, so no setting or cache of the machine's reaches a tool. */
function execute([file, ...args], cwd, home) {
  const env = {
    PATH: [join(MODULES, '.bin'), dirname(process.execPath), process.env.PATH].join(delimiter),
    HOME: home,
    TMPDIR: home,
    CI: 'true',
    NO_COLOR: '1',
    NEXT_TELEMETRY_DISABLED: '1',
    npm_config_update_notifier: 'false',
    npm_config_offline: 'true',
    YARN_ENABLE_NETWORK: 'false',
    YARN_ENABLE_TELEMETRY: 'false',
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
  };
  return new Promise((resolve) => {
    execFile(file, args, { cwd, env, timeout: LIMIT_MS }, (error, stdout, stderr) => {
      resolve({ code: error ? (error.signal ?? error.code) : 0, stdout, stderr });
    });
  });
}

function hashesIn(project, folder, ignored) {
  return fs.readdirSync(join(project, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isSymbolicLink() || ignored.includes(path)) return [];
    if (entry.isDirectory()) return hashesIn(project, path, ignored);
    const content = fs.readFileSync(join(project, path));
    return `${path} ${createHash('sha256').update(content).digest('hex')}`;
  });
}

function checkProfile({ stages = {}, note }, profile) {
  const all = [profile, ...(profile.others ?? []).map((other) => other.profile)].flatMap((each) => each.stages);
  for (const [name, items] of Object.entries(stages)) {
    const counted = all.filter((stage) => stage.name === name).reduce((sum, stage) => sum + stage.items, 0);
    assert.equal(counted, items, `The profile has ${counted} items for ${name}, and should have ${items}.`);
  }
  const notes = (profile.notes ?? []).join(' ');
  if (note === undefined) assert.doesNotMatch(notes, /NODE_OPTIONS/);
  else assert.match(notes, note);
}
