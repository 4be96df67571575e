const { execFileSync } = require('node:child_process');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

const PATIENCE_MS = 60_000;

/** Starts a shell in the project's folder, in a tmux server of its own that has a private socket. */
exports.openTerminal = function openTerminal({ columns = 80, rows = 24 } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'sinkmeter-tmux-'));
  const env = { PATH: `${dirname(process.execPath)}:${process.env.PATH}`, LANG: 'C.UTF-8', HOME: folder };
  const options = { cwd: join(__dirname, '..', '..'), encoding: 'utf8', env };
  const tmux = (...args) => execFileSync('tmux', ['-u', '-S', join(folder, 'socket'), ...args], options);
  const size = (width, height) => ['-x', String(width), '-y', String(height)];
  const shell = ['env', 'PS1=$ ', 'HISTFILE=', 'bash', '--norc', '--noprofile'];
  tmux('-f', '/dev/null', 'new-session', '-d', ...size(columns, rows), ...shell);

  const capture = (...flags) => tmux('capture-pane', '-p', ...flags).replace(/\n$/, '');
  const show = (format) => tmux('display-message', '-p', format).trim();
  return {
    type: (line) => void tmux('send-keys', '-l', `${line}\n`),
    press: (key) => void tmux('send-keys', key),
    resize: (width, height) => void tmux('resize-window', ...size(width, height)),
    screen: () => capture(),
    screenInColour: () => capture('-e'),
    /** The screen, and all that has scrolled off it. */
    history: () => capture('-J', '-S', '-'),
    /** How many rows at the bottom are outside the scroll region. */
    pinnedRows: () => Number(show('#{pane_height}')) - 1 - Number(show('#{scroll_region_lower}')),
    /** Waits until the screen matches a pattern, or a function gives true. */
    async until(condition) {
      const met = typeof condition === 'function' ? condition : () => condition.test(capture());
      for (const deadline = Date.now() + PATIENCE_MS; !met(); await sleep(50)) {
        if (Date.now() > deadline) throw new Error(`The terminal never showed ${condition}:\n${capture()}`);
      }
    },
    close() {
      tmux('kill-server');
      rmSync(folder, { recursive: true });
    },
  };
};
