// The cost of one element at a monitor, against a step in the same place that only reads the clock.
import assert from 'node:assert/strict';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { map, range, tap } from 'rxjs';
import { registry } from 'sinkmeter';
import * as rxjs from 'sinkmeter/rxjs';
import * as node from 'sinkmeter/streams';
import * as web from 'sinkmeter/web';

const OPTIONS = { name: 'link', logger: false };

let lastRead = 0;
function readClock() {
  const time = process.hrtime();
  lastRead = time[0] * 1e3 + time[1] / 1e6;
}

class ClockedPassThrough extends PassThrough {
  _transform(element, _encoding, done) {
    readClock();
    done(null, element);
  }
}

function throughNode(makeStep, written = (done) => done()) {
  return (count) => {
    let sent = 0;
    const source = new Readable({
      objectMode: true,
      read() {
        while (this.push(sent < count ? sent++ : null));
      },
    });
    return pipeline(source, makeStep(), new Writable({ objectMode: true, write: (_n, _e, done) => written(done) }));
  };
}

function throughWeb(makeStep) {
  return (count) => {
    let sent = 0;
    const source = new ReadableStream({ pull: (each) => (sent < count ? each.enqueue(sent++) : each.close()) });
    return source.pipeThrough(makeStep()).pipeTo(new WritableStream());
  };
}

const throughRxjs = (makeStep) => (count) => range(0, count).pipe(makeStep()).subscribe();

const clockedNode = () => new ClockedPassThrough({ objectMode: true });
const clockedWeb = () => new TransformStream({ transform: (n, each) => (readClock(), each.enqueue(n)) });
const nodeMonitor = () => node.throughputMonitor(OPTIONS);

const checked = (verify) => (run, operations) => () => ({ run, operations, verify });
const floor = checked(() => assert.ok(lastRead > 0));
const counted = checked((elements) => assert.equal(registry.get('link').throughput.processed, elements));
const timed = checked((elements) => assert.equal(registry.get('link').latency.count, elements));

export const cases = {
  'Node, PassThrough with one read': floor(throughNode(clockedNode), 200_000),
  'Node, throughputMonitor': counted(throughNode(nodeMonitor), 200_000),
  'Node, async sink, PassThrough with one read': floor(throughNode(clockedNode, queueMicrotask), 100_000),
  'Node, async sink, throughputMonitor': counted(throughNode(nodeMonitor, queueMicrotask), 100_000),
  'Node, latencyMonitor': timed(
    throughNode(() => node.latencyMonitor(new PassThrough({ objectMode: true }), OPTIONS)),
    100_000,
  ),

  'RxJS, tap with one read': floor(
    throughRxjs(() => tap(readClock)),
    400_000,
  ),
  'RxJS, throughputMonitor': counted(
    throughRxjs(() => rxjs.throughputMonitor(OPTIONS)),
    400_000,
  ),
  'RxJS, latencyMonitor': timed(
    throughRxjs(() =>
      rxjs.latencyMonitor(
        map((n) => n),
        OPTIONS,
      ),
    ),
    100_000,
  ),

  'Web, TransformStream with one read': floor(throughWeb(clockedWeb), 20_000),
  'Web, throughputMonitor': counted(
    throughWeb(() => web.throughputMonitor(OPTIONS)),
    20_000,
  ),
};

export const targets = [
  { of: 'Node, throughputMonitor', against: 'Node, PassThrough with one read', atMost: 1.25 },
  { of: 'Node, async sink, throughputMonitor', against: 'Node, async sink, PassThrough with one read', atMost: 1.25 },
  { of: 'RxJS, throughputMonitor', against: 'RxJS, tap with one read', atMost: 1.25 },
  { of: 'Web, throughputMonitor', against: 'Web, TransformStream with one read' },
  { of: 'Node, latencyMonitor', against: 'Node, PassThrough with one read' },
  { of: 'RxJS, latencyMonitor', against: 'RxJS, tap with one read' },
];
