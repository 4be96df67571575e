import { readdirSync, readFileSync } from 'node:fs';
import { hooksSurviveStackOverflow } from '../../../src/platform/stack-overflow';
import { useCommand } from '../../cli/command-rig';
import { ROOT, runNode, runScript } from '../../support/child';

const { path, write } = useCommand();

const START = `const { startProfile } = require(${JSON.stringify(`${ROOT}/dist/cjs/profile`)});
  const { setTimeout: sleep } = require('node:timers/promises');
  const print = (value) => console.log(JSON.stringify(value));`;

async function resultOf(body: string, ...flags: string[]) {
  const { code, stdout, stderr } = await runScript(`${START} (async () => { ${body} })();`, '--no-warnings', ...flags);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

/** Gives `waits`, which is how often the profile saw the program wait. */
const PROFILED = `const profiler = startProfile({ hotspots: true });
  await sleep(200);
  const profile = profiler.stop();
  const waits = profile.hotspots?.find(({ waitingMs }) => waitingMs > 0)?.waits;`;

test("the program's Error.prepareStackTrace and stackTraceLimit are not read, called or changed", async () => {
  const result = await resultOf(`let uses = 0;
    startProfile({ hotspots: true }).stop();
    Object.defineProperty(Error, 'prepareStackTrace', { get: () => void uses++, set: () => void uses++ });
    Error.stackTraceLimit = 0;
    ${PROFILED} print({ uses, limit: Error.stackTraceLimit, waits });`);
  expect(result).toEqual({ uses: 0, limit: 0, waits: 1 });
});

test('it works with frozen intrinsics', async () => {
  expect(await resultOf(`${PROFILED} print(waits);`, '--frozen-intrinsics')).toBe(1);
});

test('starting and stopping run none of the callbacks that are queued', async () => {
  const { stdout } = await runScript(`${START}
    const order = [];
    process.nextTick(() => order.push('tick'));
    queueMicrotask(() => order.push('microtask'));
    startProfile({ hotspots: true }).stop();
    order.push('main');
    const profiler = startProfile({ hotspots: true });
    process.on('exit', () => {
      process.nextTick(() => order.push('too late'));
      profiler.stop();
      print(order);
    });`);
  expect(JSON.parse(stdout)).toEqual(['main', 'tick', 'microtask']);
});

test('coverage counts the calls before, during and after a profile', async () => {
  const program = `${START} function covered() {}
    (async () => { covered(); const profiler = startProfile({ hotspots: true }); covered(); profiler.stop();
      await sleep(1); gc(); covered(); })();`;
  await runNode(['--expose-gc', path(write('app.cjs', program))], { NODE_V8_COVERAGE: path('coverage') });
  const { result } = JSON.parse(readFileSync(path('coverage', readdirSync(path('coverage'))[0]), 'utf8'));
  const { functions } = result.find(({ url }: { url: string }) => url.endsWith('app.cjs'));
  expect(functions).toContainEqual(
    expect.objectContaining({ functionName: 'covered', ranges: [expect.objectContaining({ count: 3 })] }),
  );
});

test('--cpu-prof goes on after a profile has stopped', async () => {
  const spin = 'function afterwards() { for (const end = Date.now() + 500; Date.now() < end; ); } afterwards();';
  await resultOf(`${PROFILED} ${spin} print(waits);`, '--cpu-prof', `--cpu-prof-dir=${path()}`, '--cpu-prof-name=cpu');
  expect(readFileSync(path('cpu'), 'utf8')).toContain('"afterwards"');
});

test("a debugger of the program's pauses where it did, and a debugger statement does not pause without one", async () => {
  const result = await resultOf(`const profiler = startProfile({ hotspots: true });
    debugger;
    const session = new (require('node:inspector').Session)();
    const pauses = [];
    session.connect();
    session.on('Debugger.paused', ({ params }) => pauses.push(params.callFrames[0].functionName));
    session.post('Debugger.enable');
    (function during() { debugger; })();
    profiler.stop();
    (function after() { debugger; })();
    print(pauses);`);
  expect(result).toEqual(['during', 'after']);
});

test('after stop no hook is on, no timer is set and the sampler is still, and sessions do not pile up', async () => {
  const result = await resultOf(`const { Session } = require('node:inspector');
    const { post } = Session.prototype;
    const calls = [];
    Session.prototype.post = function (...args) { calls.push(args[0].slice(9)); return post.apply(this, args); };
    for (let n = 0; n < 2; n++) startProfile({ hotspots: true }).stop();
    await sleep(1200);
    print({ calls, marks: Object.getOwnPropertySymbols(Promise.resolve()).length });`);
  const ofOne = ['setSamplingInterval', 'start', 'stop'];
  expect(result).toEqual({ calls: ['enable', ...ofOne, ...ofOne], marks: 0 });
});

test('profiles with hotspots may overlap', async () => {
  const result = await resultOf(`const outer = startProfile({ hotspots: true }); ${PROFILED} await sleep(200);
    print([waits, outer.stop().hotspots.filter((each) => each.waits === 1).length]);`);
  expect(result).toEqual([1, 2]);
});

test('with no inspector the rest of the profile works, and a note says what is missing', async () => {
  const result = await resultOf(`require('node:inspector').Session.prototype.connect = () => {
      throw new Error('Inspector is not available');
    };
    ${PROFILED} print(profile);`);
  expect(result).toMatchObject({
    notes: expect.arrayContaining([
      "There are no hotspots, because V8's sampler cannot be used here: Inspector is not available.",
    ]),
    criticalPath: { of: 'run' },
  });
  expect(result.hotspots).toBeUndefined();
});

(hooksSurviveStackOverflow() ? test : test.skip)('a stack overflow among promises can still be caught', async () => {
  const result = await resultOf(`const profiler = startProfile({ hotspots: true });
    const dive = () => { Promise.resolve(); dive(); };
    try { dive(); } catch (error) { profiler.stop(); print(error.name); }`);
  expect(result).toBe('RangeError');
});
