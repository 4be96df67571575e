import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { concatMap, from, lastValueFrom } from 'rxjs';
import { createRig } from '../support/rig';

export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

export const range = (length: number) => Array.from({ length }, (_, index) => index);

export async function* paced<T>(elements: Iterable<T>, ms: number) {
  for (const element of elements) {
    if (ms > 0) await sleep(ms);
    yield element;
  }
}

/** Fakes the timers and the clock, and leaves the queues that streams run on alone. */
export function fakeTimeRig() {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask', 'setImmediate'] });
  return createRig({ clock: undefined });
}

/** Moves fake time on until the work is done. */
export async function runOut<T>(work: Promise<T>) {
  let done = false;
  work.then(
    () => (done = true),
    () => (done = true),
  );
  for (let turns = 0; turns < 5000; turns++) {
    await new Promise((resolve) => setImmediate(resolve));
    if (done) return work;
    jest.advanceTimersToNextTimer();
  }
  throw new Error('The work never ended');
}

/** As `ReadableStream.from`, which the first versions of Node 20 lack. */
export function webStreamOf(source) {
  const iterator = (async function* () {
    yield* source;
  })();
  async function pull(controller) {
    const { done, value } = await iterator.next();
    if (done) controller.close();
    else controller.enqueue(value);
  }
  return new ReadableStream({ pull, cancel: async () => void (await iterator.return()) }, { highWaterMark: 0 });
}

export const finals = (reports) => reports.filter((report) => report.reason === 'final');

/** Each engine, with a way to make a step from `element => outputs` and to run steps between a source and a sink. */
export const ENGINES = {
  node: {
    step: (work) =>
      new Transform({
        objectMode: true,
        transform(element, _encoding, done) {
          (async () => (await work(element)).forEach((output) => this.push(output)))().then(() => done(), done);
        },
      }),
    run(source, steps, sink, signal?) {
      const write = (element, _encoding, done) => void (async () => sink(element))().then(() => done(), done);
      return pipeline([Readable.from(source), ...steps, new Writable({ objectMode: true, write })], { signal });
    },
  },
  web: {
    step: (work) =>
      new TransformStream({
        async transform(element, controller) {
          for (const output of await work(element)) controller.enqueue(output);
        },
      }),
    run: (source, steps, sink, signal?) =>
      steps
        .reduce((readable, step) => readable.pipeThrough(step), webStreamOf(source))
        .pipeTo(new WritableStream({ write: sink }), { signal }),
  },
  rxjs: {
    step: (work) => (source) =>
      source.pipe(
        concatMap(async (element) => work(element)),
        concatMap((outputs) => outputs),
      ),
    run: (source, steps, sink) =>
      lastValueFrom(
        from(source).pipe(
          ...steps,
          concatMap(async (element) => sink(element)),
        ),
        { defaultValue: undefined },
      ),
  },
};

export const generatorStep = (work) =>
  async function* (source) {
    for await (const element of source) yield* await work(element);
  };
