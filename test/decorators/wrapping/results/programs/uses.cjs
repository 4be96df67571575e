// The ways in which a method's caller, or the method itself, can use a result. `note` records what they get.
const { setImmediate: nextTurn } = require('node:timers/promises');

const awaiting = (get) => async (result, note) => {
  try {
    note(await get(result));
  } catch (error) {
    note(error);
  }
};

const after = (wait) => (result, note) => void wait().then(() => result.then(note, note));

/** Uses in which the engine listens without telling the promise hook. The last two need a later Node than 20. */
const HIDDEN = {
  'loops over it with for await': awaiting(async (result) => {
    for await (const value of [result]) return value;
  }),
  ...(Array.fromAsync && { 'maps to it in Array.fromAsync': awaiting((result) => Array.fromAsync([1], () => result)) }),
  ...(globalThis.AsyncDisposableStack && {
    'defers to it in an AsyncDisposableStack': awaiting((result) => {
      const stack = new globalThis.AsyncDisposableStack();
      stack.defer(() => result);
      return stack.disposeAsync();
    }),
  }),
};

const USES = {
  ...HIDDEN,
  'ignores it': () => {},
  'awaits it': awaiting((result) => result),
  'awaits it with no catch': async (result, note) => note(await result),
  'returns it from an async function': awaiting(async (result) => result),
  'gives it both handlers': (result, note) => result.then(note, note),
  'gives it no error handler': (result, note) => result.then(note),
  'catches its error': (result, note) => result.catch(note).then(note),
  'catches its error with an async handler': (result, note) => result.catch(async (error) => note(error)),
  'adds a finally': (result, note) => result.finally(() => note('finally')),
  'adds a finally and a catch': (result, note) => result.finally(() => note('finally')).catch(note),
  'gives it to Promise.all': awaiting((result) => Promise.all([result])),
  'gives it to Promise.race': awaiting((result) => Promise.race([result])),
  'gives it to Promise.allSettled': awaiting(async (result) => (await Promise.allSettled([result]))[0].status),
  'yields it from an async generator': awaiting(async (result) => {
    const generate = async function* () {
      yield result;
    };
    return (await generate().next()).value;
  }),
  'listens later in the same turn': after(async () => {
    for (let job = 0; job < 20; job++) await job;
    await new Promise(process.nextTick);
  }),
  'listens two turns later': after(() => nextTurn().then(nextTurn)),
};

module.exports = { HIDDEN, USES };
