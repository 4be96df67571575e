import { once } from 'node:events';
import { execa as execa9 } from 'execa';
import execa5 from 'execa5';

function casesFor(version, execa) {
  const shell = (measure) => measure((script) => execa('sh', ['-c', script]));
  return {
    [`${version}, commands that run together and are awaited when they have ended`]: {
      async run({ measure, note }) {
        const run = shell(measure);
        const started = [run('sleep 0.1'), run('sleep 0.1'), run('sleep 0.1')];
        await Promise.all(started.map((command) => once(command, 'close')));
        for (const command of started) note((await command).exitCode);
      },
      figures: { it: [3, 0] },
      atLeastMs: { it: 100 },
    },
    [`${version}, a command that fails, and one that is killed`]: {
      async run({ measure, note }) {
        const run = shell(measure);
        await note(run('echo why >&2; exit 3'));
        const endless = run('exec sleep 30');
        note(endless.kill());
        await note(endless.catch((error) => error.signal));
      },
      figures: { it: [0, 2] },
    },
    [`${version}, output that is read as a stream`]: {
      async run({ measure, note }) {
        const command = shell(measure)('echo streamed');
        command.stdout.on('data', (text) => note(String(text)));
        await once(command, 'close');
      },
      figures: { it: [1, 0] },
    },
  };
}

export default { ...casesFor(9, execa9), ...casesFor(5, execa5) };
