// The cost of one element in runWith, against Node's own way to reduce a stream.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { from } from 'rxjs';
import { ThroughputSink } from 'sinkmeter';
import { broadcast, fold, max, runWith } from 'sinkmeter/sinks';

const LENGTH = 50_000;
const add = (sum, item) => sum + item;
const addAsync = async (sum, item) => sum + item;

async function* asyncFrom(items) {
  for (const item of items) yield item;
}

/** A case that sums an array of ones, so that the total is the number of elements. */
function summing(sum) {
  return () => {
    const ones = Array.from({ length: LENGTH }, () => 1);
    let total = 0;
    return {
      operations: LENGTH,
      async run() {
        total += await sum(ones);
      },
      verify: (elements) => assert.equal(total, elements),
    };
  };
}

export const cases = {
  'Readable.from(array).reduce': summing((ones) => Readable.from(ones).reduce(add, 0)),
  'runWith, array, fold': summing((ones) => runWith(ones, fold(0, add))),
  'runWith, array, ThroughputSink': summing((ones) =>
    runWith(ones, new ThroughputSink(fold(0, add), { logger: false })),
  ),
  'runWith, array, broadcast': summing(async (ones) => (await runWith(ones, broadcast(fold(0, add), max())))[0]),
  'runWith, array, async fold': summing((ones) => runWith(ones, fold(0, addAsync))),
  'runWith, Observable, fold': summing((ones) => runWith(from(ones), fold(0, add))),
  'runWith, async generator, fold': summing((ones) => runWith(asyncFrom(ones), fold(0, add))),
  'runWith, Node stream, fold': summing((ones) => runWith(Readable.from(ones), fold(0, add))),
};

export const targets = [
  { of: 'runWith, array, fold', against: 'Readable.from(array).reduce', atMost: 1 / 5 },
  { of: 'runWith, Node stream, fold', against: 'Readable.from(array).reduce' },
];
