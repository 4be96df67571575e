// Shows the status, and does what each line of its input says. The argument `no-shell` lets no child process start.
const childProcess = require('node:child_process');
const { createInterface } = require('node:readline');
const { ThroughputTracker } = require('sinkmeter');

if (process.argv[2] === 'no-shell') {
  const { spawn } = childProcess;
  childProcess.spawn = (_, ...rest) => spawn(`${__dirname}/missing`, ...rest);
}
const { showStatus } = require('sinkmeter/status');

setTimeout(() => process.exit(99), 100_000).unref();
const tracker = new ThroughputTracker({ name: 'Importer.load', itemsName: 'rows', total: 1000, logger: false });
const shown = [showStatus()];
const numbers = Array.from({ length: 30 }, (_, index) => index + 1);

const COMMANDS = {
  work() {
    tracker.itemsReceived(250);
    setTimeout(() => tracker.itemsProcessed(250), 20);
  },
  stages: () => numbers.forEach((number) => new ThroughputTracker({ name: `extra${number}`, logger: false }).start()),
  log: () => numbers.forEach((number) => (number % 2 ? console.log : console.error)(`console ${number}`)),
  pino() {
    const logger = require('pino')({ base: null, timestamp: false });
    numbers.forEach((number) => logger.info(`pino ${number}`));
  },
  child: () => childProcess.execFileSync('seq', ['-f', 'child %g', '30'], { stdio: 'inherit' }),
  async pieces() {
    process.stdout.write('begun');
    COMMANDS.stages();
    await new Promise((resolve) => setTimeout(resolve, 1200));
    process.stdout.write(' and ended\n');
  },
  second: () => shown.push(showStatus()),
  dispose: () => shown.pop()[Symbol.dispose](),
  handle: () => process.once('SIGINT', () => console.log('handled')),
  pid: () => console.log(`pid ${process.pid}`),
  spin() {
    const spun = new ThroughputTracker({ name: 'spin', reportBatchSize: 1, logger: false });
    for (const end = Date.now() + 100_000; Date.now() < end;) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      spun.itemReceived();
      spun.itemProcessed();
    }
  },
  end: () => process.stdin.destroy(),
  exit: () => process.exit(3),
  throw() {
    throw new Error('thrown');
  },
  reject: () => Promise.reject(new Error('rejected')),
};

createInterface({ input: process.stdin }).on('line', (line) => COMMANDS[line]());
