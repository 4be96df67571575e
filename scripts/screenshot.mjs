// Remakes docs/profile.png from the page that `npm start` writes. Needs `chromium` on the PATH.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from '../test/browser/chromium.js';
import { ROOT } from './compile.mjs';

const output = execFileSync('npm', ['start'], { cwd: ROOT, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const [, pagePath] = /^Profile page: (.+)$/m.exec(output);
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1100, height: 600 }, colorScheme: 'light' });
  await page.goto(pathToFileURL(pagePath).href);
  await page.screenshot({ path: join(ROOT, 'docs/profile.png'), fullPage: true });
} finally {
  await browser.close();
  rmSync(dirname(pagePath), { recursive: true });
}
