import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { renderHtml } from 'sinkmeter/profile';
import {
  emptyProfile,
  hotspotProfile,
  poolProfile,
  serviceProfile,
  wideProfile,
  withOthers,
} from '../profile/report/examples';
import { longNames, ordersProfile, segmentProfile, streamProfile, treeProfile } from '../profile/support/examples';
import { runSample } from '../support/child';
import { launchChromium } from './chromium.js';

const MARKUP_NAMES = ['<img src="x.png">', '</style><script>document.title="ran"</script>', `"quoted" & 'too'`];

async function samplePage() {
  const path = /^Profile page: (.+)$/m.exec((await runSample('zipcodes/main')).stdout)![1];
  const html = readFileSync(path, 'utf8');
  rmSync(dirname(path), { recursive: true });
  return html;
}

const PAGES: Record<string, () => Promise<string>> = {
  sample: samplePage,
  pool: async () => renderHtml(poolProfile()),
  service: async () => renderHtml(serviceProfile()),
  'many stages': async () => renderHtml(wideProfile(30)),
  'other threads': async () => renderHtml(withOthers(emptyProfile())),
  hotspots: async () => renderHtml(hotspotProfile()),
  'stages and hotspots': async () => {
    const { hotspots, sampling } = hotspotProfile();
    const named = hotspots!.map((each, at) => ({ ...each, file: 'long/'.repeat(30), function: MARKUP_NAMES[at] }));
    return renderHtml({ ...poolProfile(), hotspots: named, sampling });
  },
  orders: () => ordersProfile().then(renderHtml),
  stream: () => streamProfile().then(renderHtml),
  segment: () => segmentProfile().then(renderHtml),
  wide: () => treeProfile(longNames(30), 3).then(renderHtml),
  deep: () => treeProfile(longNames(14)).then(renderHtml),
  markup: () => treeProfile(MARKUP_NAMES).then(renderHtml),
};

let browser: Browser;
let folder: string;

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'sinkmeter-browser-'));
  for (const [name, make] of Object.entries(PAGES)) writeFileSync(join(folder, `${name}.html`), await make());
  browser = await launchChromium();
});
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

async function open(name: string, width = 1200, colorScheme: 'light' | 'dark' = 'light') {
  const page = await browser.newPage({ viewport: { width, height: 800 }, colorScheme, offline: true });
  const events: string[] = [];
  const url = pathToFileURL(join(folder, `${name}.html`)).href;
  page.on('request', (request) => request.url() !== url && events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  page.on('pageerror', (error) => events.push(error.message));
  await page.goto(url);
  return { page, events };
}

/** The texts of the visible elements that overlap another of them. */
function overlapping(page: Page, selector: string) {
  return page.locator(`${selector}:visible`).evaluateAll((elements) => {
    const boxes = elements.map((element) => element.getBoundingClientRect());
    const meet = (a: DOMRect, b: DOMRect) =>
      a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    return elements
      .filter((_, i) => boxes.some((box, j) => i !== j && meet(box, boxes[i])))
      .map((each) => each.textContent);
  });
}

/** The least contrast ratio, as WCAG defines it, of any text against what is behind it. */
function leastContrast(page: Page) {
  return page.locator('main *:visible').evaluateAll((elements) => {
    const luminance = (colour: string) =>
      [0.2126, 0.7152, 0.0722].reduce((sum, weight, channel) => {
        const value = Number(colour.match(/[\d.]+/g)![channel]) / 255;
        return sum + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
      }, 0.05);
    const behind = (element: Element): string => {
      const colour = getComputedStyle(element).backgroundColor;
      return colour === 'rgba(0, 0, 0, 0)' ? behind(element.parentElement!) : colour;
    };
    const ratios = elements
      .filter((element) => [...element.childNodes].some((node) => node.nodeType === 3 && node.textContent!.trim()))
      .map((element) => luminance(getComputedStyle(element).color) / luminance(behind(element)));
    return Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio)));
  });
}

describe.each(Object.keys(PAGES))('the %s page', (name) => {
  test.each([
    [1200, 'light'],
    [880, 'dark'],
    [360, 'dark'],
  ] as const)('fits %d pixels and is legible in %s, with no request or error', async (width, scheme) => {
    const { page, events } = await open(name, width, scheme);
    expect(events).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    expect(await page.locator('.node:visible').count()).toBe(await page.locator('[id^=throughput] figure').count());
    // A table of self times keeps the first release's layout, in which a deep tree scrolls sideways inside its card.
    for (const table of await page.locator('.table:has(.split)').all()) {
      expect(await table.evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0);
    }
    for (const selector of ['.node', '.x-tick', '.parts span']) expect(await overlapping(page, selector)).toEqual([]);
    expect(await leastContrast(page)).toBeGreaterThanOrEqual(4.5);
  });
});

test('the page follows the colour scheme', async () => {
  const background = async (scheme: 'light' | 'dark') =>
    (await open('orders', 1200, scheme)).page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect([await background('light'), await background('dark')]).toEqual(['rgb(245, 244, 241)', 'rgb(18, 20, 23)']);
});

test('the graph marks the bottleneck by colour, and also in words and figures', async () => {
  const { page } = await open('orders');
  const colour = (text: string) =>
    page.locator('.node:visible', { hasText: text }).evaluate((node) => getComputedStyle(node).backgroundColor);
  expect(await colour('Database.insert')).not.toBe(await colour('Mailer.send'));
  expect(await page.locator('.node:visible', { hasText: 'bottleneck' }).textContent()).toMatch(
    /Database\.insert\s+69%/,
  );
  expect(await page.locator('h1').innerText()).toBe('Database.insert');
});

test('each stage of the sample has both charts, and their axes have units', async () => {
  const { page } = await open('sample');
  const texts = (selector: string) => page.locator(selector).allInnerTexts();
  expect(await texts('#throughput .y-title')).toEqual(Array(5).fill('rows/s'));
  expect(await texts('#throughput .x-title')).toEqual(Array(5).fill(expect.stringMatching(/^time \((m?s|min)\)$/)));
  expect(await page.locator('#latency .bars').count()).toBe(5);
  for (const tick of await texts('#latency .x-tick')) expect(tick).toMatch(/^[\d,]+ [nµm]?s$/);
});

test('names that look like markup are shown as they are', async () => {
  const { page } = await open('markup');
  expect(await page.locator('tbody th > span:first-child').allTextContents()).toEqual(MARKUP_NAMES);
  expect(await page.locator('img, script').count()).toBe(0);
});

test('the first line is the headline where no stage was measured, and the names of functions stay text', async () => {
  expect(await (await open('hotspots')).page.locator('h1').innerText()).toBe('import.ts:41');
  const { page } = await open('stages and hotspots');
  expect(await page.locator('#hotspots b').allTextContents()).toEqual(MARKUP_NAMES.slice(0, 2));
});
