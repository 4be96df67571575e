import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser } from 'playwright-core';
import { instrument } from 'sinkmeter';
import { statusHandler } from 'sinkmeter/status';
import { createRig } from '../support/rig';
import { launchChromium } from './chromium.js';

const NAME = `</th><img src="x.png">${'CustomerOrderReconciliation'.repeat(3)}`;
const { registry, clock } = createRig();
const options = { name: NAME, registry };
const work = instrument(() => clock.advance(5), { throughput: options, latency: options });

let browser: Browser;
let server: Server;

beforeAll(async () => {
  server = createServer(statusHandler({ registry }));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  browser = await launchChromium();
  work();
});
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
afterAll(async () => {
  await browser?.close();
  await once(server.close(), 'close');
});

async function open(width: number) {
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/status?token=abc`);
  return page;
}

test.each([1200, 360])(
  'the page fits %d pixels, and a name that looks like markup is shown as it is',
  async (width) => {
    const page = await open(width);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    expect(await page.locator('tbody th').textContent()).toBe(NAME);
    expect(await page.locator('img, script').count()).toBe(0);
  },
);

test('the page reloads itself, but that does not cancel the profile that its link asks for', async () => {
  const page = await open(1200);
  work();
  await page.locator('td[data-label=total]', { hasText: '2' }).waitFor();
  await page.getByRole('link').click();
  await page.locator('#verdict').waitFor();
  expect(page.url()).toMatch(/\/status\?token=abc&profile=10$/);
});
