import { pathToFileURL } from 'node:url';
import { launchChromium } from '../../browser/chromium.js';

/** Runs a bundle in a local page until it calls `console.log`. Gives that as `stdout`, and its other lines as `stderr`. */
export async function runInChromium(trial, bundle) {
  trial.write('index.html', `<!doctype html><meta charset="utf-8"><script src="${bundle}"></script>`);
  trial.used.add('Chromium');

  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    let stderr = '';
    page.on('console', (message) => {
      if (message.type() !== 'log') stderr += `${message.text()}\n`;
    });
    const [result] = await Promise.all([
      Promise.race([
        page.waitForEvent('console', { predicate: (message) => message.type() === 'log', timeout: 120_000 }),
        new Promise((_resolve, reject) => page.on('pageerror', reject)),
      ]),
      page.goto(pathToFileURL(trial.path('index.html')).href, { timeout: 120_000 }),
    ]);
    return { stdout: result.text(), stderr };
  } finally {
    await browser.close();
  }
}
