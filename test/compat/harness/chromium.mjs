import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { findProgram } from './find-program.mjs';

const FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];

/** Runs a bundle in a local page until it calls `console.log`. Gives that as `stdout`, and its other lines as `stderr`. */
export async function runInChromium(trial, bundle) {
  const executablePath = findProgram('chromium');
  if (executablePath === undefined) throw new Error('chromium is not on the PATH');
  trial.write('index.html', `<!doctype html><meta charset="utf-8"><script src="${bundle}"></script>`);
  trial.used.add('Chromium');

  const browser = await chromium.launch({ executablePath, args: FLAGS });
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
