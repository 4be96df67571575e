import { itemsOf, unwrapped, useCommand, WITH_STAGES } from './command-rig';

const { sinkmeter, write, profile } = useCommand();

const APP = `${WITH_STAGES} stage('save')(); console.log(process.title, globalThis.wasSetUp);`;

test("one preload follows the user's own NODE_OPTIONS", async () => {
  const { stdout } = await sinkmeter(['run', 'node', '-p', 'process.env.NODE_OPTIONS'], '', {
    NODE_OPTIONS: '--title=mine',
  });
  expect(stdout).toMatch(/^--title=mine --require "[^"]+preload\.js"\n$/);
});

describe('--env-file', () => {
  beforeEach(() => {
    write('app.cjs', APP);
    write('setup.cjs', 'globalThis.wasSetUp = true;');
    write('first.env', 'NODE_OPTIONS=--title=first\n');
    write('.env', 'PORT=1\nNODE_OPTIONS="--title=mine --require ./setup.cjs" # for all\n');
    write('plain.env', 'PORT=2\n');
  });

  test.each([[['--env-file=.env']], [['--env-file', 'first.env', '--env-file', '.env', '--env-file=plain.env']]])(
    'the program keeps the NODE_OPTIONS of %j',
    async (flags) => {
      const { stdout } = await sinkmeter(['run', '--', 'node', ...flags, 'app.cjs']);
      expect([stdout, itemsOf(profile()), profile().notes]).toEqual(['mine true\n', { save: 1 }, undefined]);
    },
  );

  test('the variable overrides the file, as it does without the command', async () => {
    const env = { NODE_OPTIONS: '--title=outer' };
    const { stdout } = await sinkmeter(['run', '--', 'node', '--env-file=.env', 'app.cjs'], '', env);
    expect([stdout, profile().notes]).toEqual(['outer undefined\n', undefined]);
  });

  test('where a script hides the flag from the command, the report says what the program lost', async () => {
    await sinkmeter(['run', '--', 'sh', '-c', 'node --env-file=.env app.cjs']);
    expect(profile().notes).toEqual([expect.stringContaining('ran without the NODE_OPTIONS in .env')]);
  });
});

describe('under npm', () => {
  async function npmStart(start: string, files: Record<string, string> = {}) {
    for (const [name, content] of Object.entries({ 'app.cjs': APP, ...files })) write(name, content);
    write('package.json', { scripts: { start } });
    const env = { npm_config_update_notifier: 'false' };
    return unwrapped((await sinkmeter(['run', 'npm', '--silent', 'start'], '', env)).stderr);
  }

  test.each([
    [
      'the script',
      'NODE_OPTIONS=--title=x node app.cjs',
      {},
      'NODE_OPTIONS was replaced for a command that npm started',
    ],
    [
      '.npmrc',
      'node app.cjs',
      { '.npmrc': 'node-options=--title=x' },
      'NODE_OPTIONS was replaced for a command that npm',
    ],
    ['a shell file', 'sh start.sh', { 'start.sh': 'NODE_OPTIONS= node app.cjs' }, 'Only npm itself was profiled'],
  ])(
    'if %s replaces NODE_OPTIONS, the report says so and does not blame the program',
    async (_who, start, files, note) => {
      const report = await npmStart(start, files);
      expect(report).toContain(note);
      expect(report).not.toContain('instrument');
    },
  );

  test('a script that adds to NODE_OPTIONS is profiled', async () => {
    await npmStart('NODE_OPTIONS="$NODE_OPTIONS --title=x" node app.cjs');
    expect([itemsOf(profile()), profile().notes]).toEqual([{ save: 1 }, undefined]);
  });
});

test('a step that replaces NODE_OPTIONS gets a note, although another step was profiled', async () => {
  await sinkmeter(['run', 'sh', '-c', `node ${write('app.cjs', APP)} && NODE_OPTIONS=--title=x node app.cjs`]);
  expect(profile().notes).toEqual([expect.stringContaining('NODE_OPTIONS was replaced in the command')]);
});
