import { createLimit, createSimulation, times } from '../support/simulation';

let { stage, sleep, spend, profile } = createSimulation();
beforeEach(() => void ({ stage, sleep, spend, profile } = createSimulation()));

function inTurn(costs: Record<string, number>, outsideMs = 0) {
  return profile(() => {
    spend(outsideMs);
    for (const [name, ms] of Object.entries(costs)) stage(name, () => spend(ms))();
  });
}

test('one sentence gives the stage, its share and the most to gain', async () => {
  expect(await inTurn({ parse: 250, save: 750 })).toMatchObject({
    bottleneck: 'save',
    verdict: {
      kind: 'stage',
      text: 'save is the bottleneck: it takes 75% of the wall time, and fixing it could save at most 750 ms of 1 s, making the run 4 times as fast.',
    },
  });
});

test('a stage that takes all the time is promised no infinite speed-up', async () => {
  expect((await inTurn({ save: 80 })).verdict.text).toBe(
    'save is the bottleneck: it takes 100% of the wall time, and fixing it could save at most the whole 80 ms.',
  );
});

test.each([
  [
    'outside',
    () => inTurn({ save: 40 }, 60),
    'No stage is named: 60% of the wall time (60 ms) is outside any measured stage.',
  ],
  ['even', () => inTurn({ a: 32, b: 36, c: 32 }), 'No stage stands out: b takes 36% and a takes 32% of the wall time.'],
  ['even', () => inTurn({ a: 0 }), 'No stage stands out: no time passed on the clock of the registry.'],
  ['empty', () => inTurn({}, 10), 'No stage did anything during the profile, so there is none to name.'],
])('an %s profile names none, and says why', async (kind, run, text) => {
  const result = await run();
  expect(result.verdict).toEqual({ kind, text });
  expect(result).not.toHaveProperty('bottleneck');
});

test('the largest of many small stages is not worth naming', async () => {
  const costs = Object.fromEntries(times(40, (index) => [`s${index}`, index === 0 ? 2 : 1]));
  expect((await inTurn(costs)).verdict.kind).toBe('even');
});

test('many parallel calls do not outweigh one that takes as long', async () => {
  const [one, many] = [stage('one', () => sleep(10)), stage('many', () => sleep(10))];
  expect((await profile(() => [one(), times(100, many)])).verdict.kind).toBe('even');
});

test('callers that wait for a shared batch point to its writer', async () => {
  const write = stage('write', () => sleep(50));
  let batch: Promise<void> | undefined;
  const send = stage(
    'send',
    () =>
      (batch ??= sleep(1)
        .then(write)
        .then(() => (batch = undefined))),
  );
  const result = await profile(async () => {
    for (let round = 0; round < 5; round++) await Promise.all(times(20, send));
  });
  expect(result.bottleneck).toBe('write');
});

test('a pool that starts each job from the end of another still points to the worker', async () => {
  const work = stage('work', () => sleep(10));
  const queue: (() => void)[] = [];
  const next = (): unknown => work().then(() => (queue.shift()!(), queue.length > 0 && next()));
  const submit = stage('submit', () => new Promise<void>((done) => queue.push(done) === 1 && next()));
  expect((await profile(() => times(20, submit))).bottleneck).toBe('work');
});

test('slow work in front of a pool with room to spare is not taken for a queue', async () => {
  const [limit, work] = [createLimit(8), stage('work', () => sleep(1))];
  const prepare = stage('prepare', (ms: number) => sleep(ms).then(() => limit(work)));
  const result = await profile(() => times(200, (index) => sleep(index).then(() => prepare((index * 7) % 40))));
  expect(result.bottleneck).toBe('prepare');
});
