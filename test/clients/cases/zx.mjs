import { $ } from 'zx';
import { nextUnhandled, until } from '../harness/wait.mjs';

const shell = (measure) => measure((script) => $({ quiet: true })`sh -c ${script}`);

export default {
  'commands that run together and are awaited when they have ended': {
    async run({ measure, note }) {
      const run = shell(measure);
      const started = [run('sleep 0.1; echo a'), run('sleep 0.1; echo b')];
      await until(() => started.every(({ output }) => output !== null));
      for (const command of started) note((await command).stdout);
    },
    figures: { it: [2, 0] },
    atLeastMs: { it: 100 },
  },
  'text(), pipe(), nothrow() and exitCode': {
    async run({ measure, note }) {
      const run = shell(measure);
      await note(run('echo a').text());
      await note(
        run('echo b')
          .pipe($`tr b c`)
          .text(),
      );
      note((await run('exit 2').nothrow()).exitCode);
      await note(run('exit 3').exitCode);
    },
    figures: { it: [3, 1] },
  },
  'a failure that is caught, and one that is ignored': {
    async run({ measure, note }) {
      const run = shell(measure);
      await note(run('exit 4'));
      run('exit 5');
      await nextUnhandled();
    },
    figures: { it: [0, 2] },
    unhandled: 1,
    sameObject: true,
  },
};
