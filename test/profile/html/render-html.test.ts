import { renderHtml } from 'sinkmeter/profile';
import { ordersProfile, treeProfile } from '../support/examples';
import { createSimulation, times } from '../support/simulation';

test('the page has the verdict and every part, and refers to nothing outside itself', async () => {
  const profile = await ordersProfile();
  const page = renderHtml(profile);
  expect(page).toContain(profile.verdict.text);
  expect(Array.from(page.matchAll(/<section id="(\w+)"/g), ([, id]) => id)).toEqual([
    'pipeline',
    'throughput',
    'latency',
    'stages',
  ]);
  expect(page).not.toMatch(/<script|<link|src=|href=|url\(|@import/);
});

test('names stay text', async () => {
  const page = renderHtml(await treeProfile([`<img src=x>"'&`, '</title><b>']));
  expect(page).toContain('&lt;img src=x&gt;&quot;&#39;&amp;');
  expect(page).not.toMatch(/<img|<\/title><b>/);
});

test('a steady rate is drawn as a level line at that rate, to the very end', async () => {
  const { stage, spend, profile } = createSimulation();
  const page = renderHtml(
    await profile(() =>
      times(
        1001,
        stage('work', () => spend(1)),
      ),
    ),
  );
  expect(page).toMatch(/bottom:100%"><i>1k<\/i>/);
  expect(page).toMatch(/class="line" d="M0 0(H[\d.]+V0)+H100"/);
});

test.each([0, 1e-5, 1e9])('calls of %d ms give no broken figure', async (ms) => {
  const { stage, spend, profile } = createSimulation();
  expect(renderHtml(await profile(stage('work', () => spend(ms))))).not.toMatch(/NaN|Infinity|undefined/);
});

test('an empty profile says what to do', async () => {
  expect(renderHtml(await createSimulation().profile(() => undefined))).toMatch(/Nothing was measured[^]*@Throughput/);
});
