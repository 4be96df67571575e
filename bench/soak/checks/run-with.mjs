// The heap in use at the ten millionth element of a run must be what it was at the millionth.
import { Readable } from 'node:stream';
import { concatMap, of, range } from 'rxjs';
import { ThroughputSink } from 'sinkmeter';
import { balance, broadcast, fold, forEach, ignore, queue, runWith, takeLast } from 'sinkmeter/sinks';
import { bytesInUseNow, expectBytes } from '../heap.mjs';

const EARLY = 1_000_000;
const LATE = 10_000_000;
// A leak of one byte for each element would be nine times this.
const MAX_GROWTH_BYTES = 1_000_000;

function* numbers() {
  for (let n = 1; n <= LATE; n++) yield n;
}

async function* asyncNumbers() {
  for (let n = 1; n <= LATE; n++) yield n;
}

function webNumbers() {
  let n = 0;
  return new ReadableStream({ pull: (out) => (n < LATE ? out.enqueue(++n) : out.close()) });
}

/** Each passes the numbers from 1 to LATE to `see`. */
const RUNS = {
  'generator into fold': (see) =>
    runWith(
      numbers(),
      fold(0, (_, n) => see(n)),
    ),
  'generator into ThroughputSink over broadcast': (see) =>
    runWith(numbers(), new ThroughputSink(broadcast(takeLast(100), ignore(), forEach(see)), { logger: false })),
  'async generator into parallel forEach, with a signal': (see) =>
    runWith(
      asyncNumbers(),
      forEach(async (n) => see(n), { parallelism: 8 }),
      { signal: new AbortController().signal },
    ),
  'generator into balance': (see) => runWith(numbers(), balance(...[1, 2].map(() => forEach(async (n) => see(n))))),
  'generator through a queue': (see) => {
    const between = queue();
    return Promise.all([runWith(numbers(), between), runWith(between, forEach(see))]);
  },
  'Node stream': (see) => runWith(Readable.from(numbers()), forEach(see)),
  'Web stream': (see) => runWith(webNumbers(), forEach(see)),
  'Observable with concatMap': (see) => runWith(range(1, LATE).pipe(concatMap((n) => of(n))), forEach(see)),
};

for (const [name, run] of Object.entries(RUNS)) {
  const used = [];
  await run((n) => void ((n === EARLY || n === LATE) && used.push(bytesInUseNow())));
  expectBytes(`runWith, ${name}; growth from one to ten million elements`, used[1] - used[0], MAX_GROWTH_BYTES);
}
