import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { ROOT } from '../support/child';
import { itemsOf, MAIN, unwrapped, useCommand, WITH_STAGES } from './command-rig';

const { sinkmeter, run, runPlain, startProgram, profile, write, path } = useCommand();

/** Calls `then` once the process has saved a checkpoint with a stage in it. */
const WHEN_SAVED = `const fs = require('fs');
  const { folder } = JSON.parse(process.env.SINKMETER_RUN);
  const saved = () => fs.readdirSync(folder).some((name) => name.endsWith('.json') && /"calls"/.test(fs.readFileSync(folder + '/' + name)));
  const whenSaved = (then) => (saved() ? then() : setTimeout(whenSaved, 20, then));`;

const sectionsOf = ({ others = [] } = profile()) =>
  others.map(({ kind, name, count, profile }) => [kind, name, count, itemsOf(profile)]);

test('input and output pass through, the report goes to standard error, and only two files are left', async () => {
  write(
    'app.cjs',
    `${WITH_STAGES} stage('save')(); console.log(process.argv.slice(2)); process.stdin.pipe(process.stdout);`,
  );
  const { code, stdout, stderr } = await sinkmeter(
    ['run', '--out', 'a/b', 'node', 'app.cjs', '--live', 'x y'],
    'é\0\n',
  );
  expect([code, stdout]).toEqual([0, "[ '--live', 'x y' ]\né\0\n"]);
  expect(stderr).toMatch(/\nsave +1 [^]*Profile page: .*a\/b\/sinkmeter-profile\.html\n$/);
  expect(readdirSync(path('a/b'))).toEqual(['sinkmeter-profile.html', 'sinkmeter-profile.json']);
  expect(readdirSync(path('tmp'))).toEqual([]);
});

test.each([
  ['process.exit(3)', 3],
  ['throw new Error("mine")', 1],
  ['process.on("exit", () => process.exit(4))', 4],
])('%s keeps its exit code and gets its report', async (ending, expected) => {
  const { code, profile } = await run(`${WITH_STAGES} stage('save')(); ${ending}`);
  expect([code, itemsOf(profile), profile.notes]).toEqual([expected, { save: 1 }, undefined]);
});

test("calls in the program's exit listeners are counted", async () => {
  expect(itemsOf((await run(`${WITH_STAGES} process.on('exit', stage('last'));`)).profile)).toEqual({ last: 1 });
});

test('files and pipes that the shell opened reach the program', () => {
  write('app.cjs', `const fs = require('fs'); fs.writeSync(3, fs.readFileSync(4));`);
  const line = `echo rows | "$0" "$1" run "$0" app.cjs 3>copy 4<&0 </dev/null`;
  execFileSync('sh', ['-c', line, process.execPath, MAIN], { cwd: path(), stdio: 'ignore' });
  expect(readFileSync(path('copy'), 'utf8')).toBe('rows\n');
});

test('a program with its own install of sinkmeter gets the registry of that one, and is profiled', async () => {
  for (const part of ['package.json', 'dist/cjs']) {
    cpSync(join(ROOT, part), path('node_modules/sinkmeter', part), { recursive: true });
  }
  symlinkSync(join(ROOT, 'node_modules'), path('node_modules/sinkmeter/node_modules'));
  const { stdout, profile } = await run(`const { instrument, registry, TrackerRegistry } = require('sinkmeter');
    instrument(function save() {}, { logger: false })();
    console.log(Object.getPrototypeOf(registry) === TrackerRegistry.prototype);`);
  expect([stdout, itemsOf(profile), profile.criticalPath?.of]).toEqual(['true\n', { save: 1 }, 'run']);
});

test.each([
  ['no-such-command', 127, 'there is no such command'],
  ['node app.js', 127, 'there is no such command. To run a line for the shell, put sh -c in front of it'],
  ['./script', 127, 'the interpreter that its first line names does not exist'],
  ['./text', 126, 'permission is denied'],
  ['./text/below', 126, 'a part of its path is not a folder'],
  ['./loop', 126, 'its path has a loop of symbolic links'],
])('%s cannot start, and gives %d and one line', async (command, code, reason) => {
  write('text', '');
  chmodSync(path(write('script', '#!/no/such/shell\n')), 0o755);
  symlinkSync('loop', path('loop'));
  const stderr = `sinkmeter run: cannot run ${command}: ${reason}\n`;
  expect(await sinkmeter(['run', command])).toEqual({ code, stdout: '', stderr });
  expect(readdirSync(path('tmp'))).toEqual([]);
});

test.each([
  ['json', '1970-01-01T00:00:00.000Z'],
  ['advanced', new Date(0).getTime()],
] as const)(
  'the program has the IPC channel of whoever forked the command, with %s messages',
  async (serialization, heard) => {
    write(
      'app.cjs',
      `process.once('message', ({ date }, server) => {
      process.send([typeof date === 'string' ? date : date.getTime(), server.address().address]);
      process.on('disconnect', () => process.exit(6));
    });`,
    );
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const stdio = ['ignore', 'ignore', 'ignore', 'ipc'] as const;
    const child = fork(MAIN, ['run', 'node', 'app.cjs'], {
      cwd: path(),
      serialization,
      stdio: [...stdio],
      execArgv: [],
    });
    // Sent before the program exists.
    child.send({ date: new Date(0) }, server);
    const [message] = await once(child, 'message');
    server.close();
    child.disconnect();
    expect([message, await once(child, 'exit')]).toEqual([
      [heard, '127.0.0.1'],
      [6, null],
    ]);
  },
);

test("the program does not load the command's own dependencies", async () => {
  expect((await run('console.log(Object.keys(require.cache).join())')).stdout).not.toContain('cross-spawn');
});

test('of two programs in a row, the longer is the main one, and the command is timed as a whole', async () => {
  write('setup.cjs', `${WITH_STAGES} stage('setup')();`);
  await sinkmeter(['run', 'sh', '-c', `node setup.cjs && node ${write('app.cjs', `${WITH_STAGES} stage('app')();`)}`]);
  const { commandMs, wallMs, others } = profile();
  expect(wallMs).toBeGreaterThanOrEqual(others![0].profile.wallMs);
  expect(commandMs).toBeGreaterThan(wallMs + others![0].profile.wallMs);
});

test('a command with no Node.js in it is told so', async () => {
  const { code, stderr } = await sinkmeter(['run', 'sh', '-c', 'exit 5']);
  expect([code, stderr]).toEqual([5, expect.stringContaining('started no Node.js process')]);
});

test('a program that measures nothing is told what to add', async () => {
  expect((await run('')).stderr).toMatch(/measured nothing[^]*instrument\(saveRow\)/);
});

test.each([
  ['an older', `globalThis[Symbol.for('sinkmeter.v1')] = new Map()`],
  ['a newer', `globalThis[Symbol.for('sinkmeter.sharedState')].set(999, {})`],
])('a program with %s sinkmeter is told why its stages are missing', async (which, load) => {
  expect(unwrapped((await run(load)).stderr)).toContain(`The program uses ${which} version of sinkmeter`);
});

test('--live shows the table and the verdict so far while the program runs', async () => {
  const program = startProgram(`${WITH_STAGES} setInterval(stage('save'), 5)`, '--live');
  await program.printed('So far: ', 'stderr');
  process.kill(program.pid, 'SIGTERM');
  expect((await program.ended).stderr).toMatch(/\nsave [^]*So far: [^]*Profile of /);
});

describe('signals', () => {
  const WAYS = [
    ['SIGINT', 'the group', -1],
    ['SIGINT', 'the command alone', 1],
    ['SIGTERM', 'the group', -1],
    ['SIGTERM', 'the command alone', 1],
  ] as const;

  test.each(WAYS)('%s to %s ends a program that never yields, and gives the report', async (signal, _to, sign) => {
    const program = startProgram(`${WITH_STAGES} ${WHEN_SAVED} const save = stage('save');
      while (!saved()) save();
      fs.writeSync(1, 'ready');
      for (const end = Date.now() + 50_000; Date.now() < end; );`);
    await program.printed('ready');
    process.kill(sign * program.pid, signal);
    const { code, stderr } = await program.ended;
    expect([code, readdirSync(path('tmp'))]).toEqual([signal, []]);
    expect(unwrapped(stderr)).toContain(`It was ended by ${signal}, so the figures leave out its last`);
    expect(itemsOf(profile()).save).toBeGreaterThan(0);
  });

  test.each(WAYS)('%s to %s reaches a handler once, and the program ends as it chooses', async (signal, _to, sign) => {
    const program = startProgram(`${WITH_STAGES} setTimeout(() => {}, 50_000);
      console.log(process.listenerCount('${signal}'));
      process.on('${signal}', stage('shutdown', () => setTimeout(() => process.exit(7), 300)));
      console.log('ready');`);
    await program.printed('ready');
    process.kill(sign * program.pid, signal);
    expect(await program.ended).toMatchObject({ code: 7, stdout: '0\nready\n' });
    expect([itemsOf(profile()), profile().notes]).toEqual([{ shutdown: 1 }, undefined]);
  });

  test('a process that is killed outright keeps what it had saved', async () => {
    const { code, profile } = await run(`${WITH_STAGES} ${WHEN_SAVED} stage('save')();
      whenSaved(() => process.kill(process.pid, 'SIGKILL'));`);
    expect([code, itemsOf(profile)]).toEqual(['SIGKILL', { save: 1 }]);
  });

  test('if the command is killed outright, the program goes on and removes the temporary folder', async () => {
    const program = startProgram(`${WHEN_SAVED} process.kill(process.ppid, 'SIGKILL');
      const timer = setInterval(() => fs.existsSync(folder) || (clearInterval(timer), console.log('done')), 20);
      setTimeout(process.exit, 50_000).unref();`);
    expect(await program.ended).toEqual({ code: 'SIGKILL', stdout: 'done\n', stderr: '' });
    expect(existsSync(path('sinkmeter-profile.json'))).toBe(false);
  });
});

describe('threads and processes', () => {
  test('each script that measured anything has a section, and those that ran one script are added up', async () => {
    write('idle.cjs', '');
    write('child.cjs', `${WITH_STAGES} stage('index')();`);
    write('worker.cjs', `${WITH_STAGES} stage(require('worker_threads').workerData)();`);
    const { profile, stderr } = await run(`${WITH_STAGES} const { once } = require('events');
      const work = (workerData) => once(new (require('worker_threads').Worker)('./worker.cjs', { workerData }), 'exit');
      const fork = (file) => once(require('child_process').fork(file), 'exit');
      stage('main')();
      Promise.all([work('resize'), work('resize')]).then(() => work('crop')).then(() => ['idle.cjs', 'child.cjs'].map(fork));`);
    expect(itemsOf(profile)).toEqual({ main: 1 });
    expect(sectionsOf(profile)).toEqual([
      ['worker', 'worker.cjs', 2, { resize: 2 }],
      ['worker', 'worker.cjs', 1, { crop: 1 }],
      ['process', 'child.cjs', 1, { index: 1 }],
    ]);
    expect(stderr).toMatch(/\nmain [^]*\nresize [^]*\ncrop [^]*\nindex /);
    expect(readFileSync(path('sinkmeter-profile.html'), 'utf8')).toContain('child.cjs');
  });

  test('a launcher is not the main thread, but a program that only starts others is', async () => {
    const start = (file: string) => `require('child_process').spawnSync(process.execPath, ['${file}']);`;
    write('child.cjs', `${WITH_STAGES} stage('index')();`);
    await sinkmeter(['run', 'node', write('node_modules/runner/cli.js', start('child.cjs'))]);
    expect([itemsOf(profile()), sectionsOf()]).toEqual([{ index: 1 }, []]);
    await run(start('child.cjs'));
    expect([itemsOf(profile()), sectionsOf()]).toEqual([{}, [['process', 'child.cjs', 1, { index: 1 }]]]);
  });

  test.each([
    ['waits for messages', 'setInterval(() => {}, 1000)', 'worker.terminate()'],
    ['is blocked', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)', 'worker.terminate()'],
    ['is left behind at exit', 'setInterval(() => {}, 1000)', 'worker.unref()'],
  ])('a worker that %s when it is stopped has its last call counted, or a note', async (_state, idle, stop) => {
    write(
      'worker.cjs',
      `${WITH_STAGES} ${WHEN_SAVED} const resize = stage('resize'); resize();
      whenSaved(() => { resize(); require('worker_threads').parentPort.postMessage(1); ${idle} });`,
    );
    const { profile } = await run(`const worker = new (require('worker_threads').Worker)('./worker.cjs');
      worker.once('message', () => ${stop});`);
    const [{ stages, notes }] = profile.others!.map((other) => other.profile);
    // Whether the worker saved in time depends on the machine.
    if (notes === undefined) expect(stages[0].items).toBe(2);
    else expect(notes).toEqual([expect.stringContaining('was stopped from outside')]);
  });

  test('a worker that is stopped in the middle of a long call is reported as incomplete', async () => {
    write(
      'worker.cjs',
      `${WITH_STAGES} ${WHEN_SAVED} const resize = stage('resize'); resize();
      const spin = () => { require('worker_threads').parentPort.postMessage(1); for (;;); };
      whenSaved(() => { resize(); resize(); resize(); spin(); });`,
    );
    const { profile } = await run(`const worker = new (require('worker_threads').Worker)('./worker.cjs');
      worker.once('message', () => worker.terminate());`);
    const [{ stages, notes }] = profile.others!.map((other) => other.profile);
    expect(notes ?? stages[0].items).toEqual(notes ? [expect.stringContaining('was stopped from outside')] : 4);
  });

  test('a worker that is stopped after its first call has a section', async () => {
    write(
      'worker.cjs',
      `${WITH_STAGES} stage('resize')(); require('worker_threads').parentPort.postMessage(1); for (;;);`,
    );
    const { profile } = await run(`const worker = new (require('worker_threads').Worker)('./worker.cjs');
      worker.once('message', () => worker.terminate());`);
    expect(sectionsOf(profile)).toEqual([['worker', 'worker.cjs', 1, { resize: 1 }]]);
  });

  test("Atomics.wait and a worker's terminate are Node's own", async () => {
    const source = `const { Worker, isMainThread } = require('worker_threads');
      console.log(String(Atomics.wait), String(Worker.prototype.terminate));
      if (isMainThread) new Worker(__filename);`;
    expect((await run(source)).stdout).toBe((await runPlain(source)).stdout);
  });
});
