// Remakes the pictures in docs. Needs `chromium` and `tmux` on the PATH.
// Usage: node scripts/screenshot.mjs [profile] [hotspots] [status]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { launchChromium } from '../test/browser/chromium.js';
import { Section } from '../test/support/manual-page.js';
import { openTerminal } from '../test/terminal/tmux.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PAGE_WIDTH = 1000;
const MARGIN = 24;

/** The CSS for each colour code that the live table uses. Any other code ends the style. */
const STYLES = { 2: 'color:#8b949e', 31: 'color:#ff7b72', 36: 'color:#56c7d6' };

const PICTURES = {
  /** The top of the page that `npm start` writes, down to the graph. */
  async profile(browser, path) {
    const output = execFileSync(process.execPath, ['.build/samples/zipcodes/main.js'], {
      cwd: ROOT,
      encoding: 'utf8',
      stdio: 'pipe',
    });
    const [, pagePath] = /^Profile page: (.+)$/m.exec(output);
    try {
      await photographPage(browser, pagePath, '#pipeline', path);
    } finally {
      rmSync(dirname(pagePath), { recursive: true });
    }
  },

  /** The page for the example in docs/hotspots.md. The text report is printed, for the same page of the manual. */
  async hotspots(browser, path) {
    const folder = mkdtempSync(join(tmpdir(), 'sinkmeter-hotspots-'));
    try {
      new Section('hotspots.md', 'Find the line').save(folder);
      const args = [join(ROOT, 'dist/cjs/cli/main.js'), 'run', '--', process.execPath, 'import.mjs'];
      execFileSync(process.execPath, args, { cwd: folder, stdio: 'inherit' });
      await photographPage(browser, join(folder, 'sinkmeter-profile.html'), '#hotspots', path);
    } finally {
      rmSync(folder, { recursive: true });
    }
  },

  /** The screen of a real terminal, part of the way through samples/live-status.ts. */
  async status(browser, path) {
    const terminal = openTerminal({ columns: 80, rows: 14 });
    let screen;
    try {
      await terminal.until(/^\$/);
      terminal.type('node .build/samples/live-status.js');
      await terminal.until(/ [7-9]\d% /);
      screen = terminal.screenInColour();
    } finally {
      terminal.close();
    }
    const page = await browser.newPage({ deviceScaleFactor: 2 });
    const style =
      'display:inline-block;margin:0;padding:16px;background:#14171c;color:#e6edf3;font:14px/1.35 "DejaVu Sans Mono",monospace';
    await page.setContent(`<pre style='${style}'>${toHtml(screen)}</pre>`);
    await page.locator('pre').screenshot({ path });
  },
};

/** Takes a page from its top to the end of one section. */
async function photographPage(browser, pagePath, lastSection, path) {
  const page = await browser.newPage({
    viewport: { width: PAGE_WIDTH, height: 600 },
    deviceScaleFactor: 1.5,
    colorScheme: 'light',
  });
  await page.goto(pathToFileURL(pagePath).href);
  const { y, height } = await page.locator(lastSection).boundingBox();
  await page.screenshot({ path, clip: { x: 0, y: 0, width: PAGE_WIDTH, height: y + height + MARGIN }, fullPage: true });
}

function toHtml(screen) {
  const [plain, ...styled] = screen.replaceAll('&', '&amp;').replaceAll('<', '&lt;').split('\x1b[');
  const spans = styled.map((piece) => {
    const [, codes, text] = /^([\d;]*)m([^]*)/.exec(piece);
    return `<span style="${STYLES[codes.split(';').at(-1)] ?? ''}">${text}</span>`;
  });
  return plain + spans.join('');
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES);
const unknown = names.find((name) => !Object.hasOwn(PICTURES, name));
if (unknown) throw new Error(`There is no picture ${unknown}. The pictures are ${Object.keys(PICTURES).join(', ')}`);

execFileSync('npm', ['run', '--silent', 'build:samples'], { cwd: ROOT, stdio: 'inherit' });
const browser = await launchChromium();
try {
  for (const name of names) await PICTURES[name](browser, join(ROOT, 'docs', `${name}.png`));
} finally {
  await browser.close();
}
