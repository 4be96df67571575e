import { openTerminal } from './tmux.js';

const PROGRAM = 'node test/terminal/programs/commands.cjs';

let terminal: ReturnType<typeof openTerminal>;

beforeEach(async () => {
  terminal = openTerminal();
  await terminal.until(/^\$/);
});
afterEach(() => terminal.close());

async function start(command = PROGRAM) {
  terminal.type(command);
  await terminal.until(/^── /m);
  terminal.type('work');
  await terminal.until(/ 25% /);
}

const numbered = (word: string) => Array.from({ length: 30 }, (_, index) => `${word} ${index + 1}`);
const tablesInHistory = () => terminal.history().match(/^── /gm)?.length ?? 0;

/** Waits for the shell, and checks the program's exit code and that nothing of the live table is left. */
async function expectRestored(code: number) {
  await terminal.until(/^\$$/m);
  await terminal.until(() => terminal.pinnedRows() === 0);
  terminal.type('echo "code $?"');
  await terminal.until(/^code \d+/m);
  expect(terminal.screen()).toContain(`code ${code}\n`);
  expect(tablesInHistory()).toBe(0);
}

test('the table is redrawn at the bottom, with a sparkline and a progress bar', async () => {
  await start();
  terminal.type('work');
  await terminal.until(/[▁-█] *\n.+ 50% /);
  expect(terminal.screen().split('\n').slice(-4)).toEqual([
    expect.stringMatching(/^── 1 stage\. .+─$/),
    expect.stringMatching(/^stage +rate\/s +p50 +p99 +failed +in flight +total +last \d+ s$/),
    expect.stringMatching(/^Importer\.load .+ 500 +[▁-█ ]+$/),
    expect.stringMatching(/^ {2}█{12}░{12} {2}50% {2}500 of 1,000 rows, \d+ s left$/),
  ]);
  expect([terminal.pinnedRows(), tablesInHistory()]).toEqual([4, 1]);
});

test('output from the console, from pino and from a child process scrolls above it unharmed', async () => {
  await start();
  for (const command of ['log', 'pino', 'child']) {
    terminal.type(command);
    await terminal.until(new RegExp(`${command === 'log' ? 'console' : command} 30`));
  }
  terminal.type('work');
  await terminal.until(/ 50% /);
  expect(terminal.history()).toContain(
    [
      ...['log', ...numbered('console')],
      ...['pino', ...numbered('pino').map((message) => `{"level":30,"msg":"${message}"}`)],
      ...['child', ...numbered('child'), 'work'],
    ].join('\n'),
  );
  expect(tablesInHistory()).toBe(1);
});

test('a line written in pieces stays whole while the table grows, to half of the screen at most', async () => {
  await start();
  terminal.type('log');
  await terminal.until(/console 30/);
  terminal.type('pieces');
  await terminal.until(/ended[^]+and 23 more/);
  expect(terminal.history()).toContain([...numbered('console'), 'pieces', 'begun and ended\n'].join('\n'));
  expect([terminal.pinnedRows(), tablesInHistory()]).toEqual([12, 1]);
});

test('it follows a terminal that changes size', async () => {
  await start();
  terminal.type('log');
  await terminal.until(/console 30/);
  for (const [columns, rows] of [
    [50, 14],
    [120, 40],
    [80, 24],
  ]) {
    terminal.resize(columns, rows);
    await terminal.until(() => terminal.screen().split('\n').at(-4)?.length === columns && terminal.pinnedRows() === 4);
    expect(terminal.history()).toContain(numbered('console').join('\n'));
    expect(tablesInHistory()).toBe(1);
  }
});

test('a program whose code holds the thread has its table redrawn, also at a new size, and Ctrl-C ends it', async () => {
  await start();
  terminal.type('log');
  await terminal.until(/console 30/);
  terminal.type('spin');
  await terminal.until(/^spin +\d/m);
  terminal.resize(100, 40);
  await terminal.until(() => terminal.screen().split('\n').at(-5)?.length === 100);
  expect(terminal.history()).toContain(numbered('console').join('\n'));
  expect(tablesInHistory()).toBe(1);
  terminal.press('C-c');
  await expectRestored(130);
});

test('after Ctrl-Z and another use of the whole screen, it takes its place again', async () => {
  await start();
  terminal.press('C-z');
  await terminal.until(/Stopped/);
  terminal.type("printf '\\033[r\\033[2J'; seq -f 'shell %g' 30; fg");
  await terminal.until(/shell 30[^]+ 25% /);
  expect(terminal.history()).toContain(numbered('shell').join('\n'));
  expect(terminal.pinnedRows()).toBe(4);
});

test.each([
  ['end', 0],
  ['exit', 3],
  ['throw', 1],
  ['reject', 1],
])('after "%s" the terminal is restored, and has the last table as ordinary output', async (command, code) => {
  await start();
  terminal.type(command);
  await expectRestored(code);
  expect(terminal.history()).toMatch(/\nImporter\.load .+ 250\n/);
});

test('disposing of it restores the terminal while the program goes on', async () => {
  await start();
  terminal.type('dispose');
  await terminal.until(/^1 stage\./m);
  expect([terminal.pinnedRows(), tablesInHistory()]).toEqual([0, 0]);
});

test('of two at once the newer is shown, and then the older again', async () => {
  await start();
  terminal.type('second');
  terminal.type('work');
  await terminal.until(/ 50% /);
  terminal.type('dispose');
  await terminal.until(/^1 stage\.[^]+^── [^]+ 50% /m);
  expect([terminal.pinnedRows(), tablesInHistory()]).toEqual([4, 1]);
});

describe.each([
  ['with a shell to watch the process', PROGRAM],
  ['where no shell can be started', `${PROGRAM} no-shell`],
])('%s', (_, command) => {
  test('Ctrl-C ends the program, and the terminal is restored', async () => {
    await start(command);
    terminal.press('C-c');
    await expectRestored(130);
  });

  test("the program's own SIGINT listener decides, and the table goes on", async () => {
    await start(command);
    terminal.type('handle');
    terminal.type('pid');
    await terminal.until(/pid \d+/);
    terminal.press('C-c');
    await terminal.until(/handled/);
    terminal.type('work');
    await terminal.until(/ 50% /);
    terminal.press('C-c');
    await expectRestored(130);
  });
});

test.each([
  ['SIGTERM', 143, PROGRAM],
  ['SIGTERM with no shell', 143, `${PROGRAM} no-shell`],
  ['SIGHUP', 129, PROGRAM],
  ['SIGKILL', 137, PROGRAM],
])('after %s the terminal is restored', async (name, code, command) => {
  await start(command);
  terminal.type('pid');
  await terminal.until(/pid \d+/);
  process.kill(Number(/pid (\d+)/.exec(terminal.screen())![1]), name.split(' ')[0]);
  await expectRestored(code);
});

test.each([`TERM=dumb ${PROGRAM}`, `${PROGRAM} 2>&1 | cat`])('"%s" prints a plain table', async (command) => {
  terminal.type(`echo end | ${command}`);
  await terminal.until(/^Importer\.load/m);
  expect([terminal.pinnedRows(), tablesInHistory()]).toEqual([0, 0]);
});
