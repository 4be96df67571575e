import { once } from 'node:events';
import { Writable } from 'node:stream';
import winston from 'winston';

function transportTo(note) {
  const stream = new Writable({ write: (line, _encoding, done) => (note(String(line)), done()) });
  return new winston.transports.Stream({ stream });
}

export default {
  'a logger with the default methods, and its close()': {
    async run({ measure, note }) {
      const logger = measure(winston.createLogger({ transports: [transportTo(note)] }));
      note(logger.info('one') === logger);
      logger.child({ part: 'child' }).warn('two');
      await once(logger.end(), 'finish');
      note(logger.close() === logger);
    },
    figures: { write: [2, 0], _transform: [2, 0], push: [2, 0] },
  },
  "a transport's log(), which takes a callback": {
    async run({ measure, note }) {
      const transport = measure(transportTo(note), { methods: ['log'], callback: true });
      const logger = winston.createLogger({ level: 'info', transports: [transport] });
      for (const level of ['error', 'info', 'debug']) logger.log(level, 'text');
      await once(logger.end(), 'finish');
    },
    figures: { log: [2, 0] },
  },
};
