import type { Stage } from '../core/stages/stage.js';
import { formatFixed } from '../reporting/format-number.js';

const USE_A_KEY = 'Give latencyMonitor a key, or use throughputMonitor on both sides';

const count = (n: number): string => `${formatFixed(n)} ${n === 1 ? 'input' : 'inputs'}`;

/** Warns of an output that no input is waiting for. */
export function warnOfExtraOutput(stage: Stage, keyed: boolean): void {
  const text = keyed
    ? 'An output had no input with its key, so it was not timed: the flow changes keys, or gives several outputs for one input'
    : 'An output had no input: the flow gives more elements than it takes, so latencies paired in order may be wrong. ' +
      USE_A_KEY;
  stage.warnOnce('pairing', text);
}

/** Warns of inputs that a flow paired in order has left without outputs. */
export function warnOfUnpairedInputs(stage: Stage, inputs: number): void {
  stage.warnOnce(
    'pairing',
    `The flow ended with ${count(inputs)} unpaired: it drops or joins elements, so latencies paired in order may be ` +
      `wrong. ${USE_A_KEY}`,
  );
}

/** Warns of a subscription whose outputs come from the inputs of another. */
export function warnOfSharedFlow(stage: Stage): void {
  stage.warnOnce(
    'pairing',
    'The flow is shared, so only the subscription that started it is timed. Put share() after latencyMonitor',
  );
}

/** Warns of outputs that waited inside a Web flow, where the moment at which they were ready cannot be seen. */
export function warnOfUnreadOutputs(stage: Stage): void {
  stage.warnOnce(
    'unread outputs',
    'Outputs waited unread inside the flow, so latencies may include that wait. Read the flow while you write to it',
  );
}

/** Warns that the oldest inputs are being forgotten. */
export function warnOfTooManyPending(stage: Stage, limit: number): void {
  stage.warnOnce(
    'maxPending',
    `More than ${count(limit)} pending: the oldest are forgotten and will not be timed. ` +
      'The flow drops elements or holds very many. If it holds them, raise maxPending',
    'limit',
  );
}

/** Warns of an output whose input should, by `concurrency`, still have been in the flow's queue. */
export function warnOfWrongConcurrency(stage: Stage, concurrency: number): void {
  stage.warnOnce(
    'concurrency',
    `An output came before its input's turn, so latencies may be wrong: the flow drops elements, or works on more ` +
      `than ${count(concurrency)} at once. Raise concurrency, or leave it out`,
  );
}
