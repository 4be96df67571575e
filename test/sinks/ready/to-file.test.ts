import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { broadcast, forEach, runWith, toFile } from 'sinkmeter/sinks';
import { boom, captureWarnings, descriptorsOn, failing } from '../fixtures';

const warnings = captureWarnings();
const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sinkmeter-')));
const path = join(folder, 'out');
const content = () => readFileSync(path, 'utf8');

afterEach(() => {
  expect([descriptorsOn(path), warnings]).toEqual([0, []]);
  rmSync(path, { force: true });
});
afterAll(() => rmSync(folder, { recursive: true }));

test('toFile gives the bytes written, not the characters', async () => {
  await expect(runWith(['é', Buffer.from('a'), new Uint8Array([98]), ''], toFile(pathToFileURL(path)))).resolves.toBe(
    4,
  );
  expect(content()).toBe('éab');
});

test('it writes more than its buffer holds', async () => {
  await expect(runWith(new Array(300).fill('x'.repeat(1000)), toFile(path))).resolves.toBe(300_000);
  expect(content()).toHaveLength(300_000);
});

test('it appends on request, and else replaces, even with nothing', async () => {
  writeFileSync(path, 'old');
  await expect(runWith('ab', toFile(path, { append: true }))).resolves.toBe(2);
  expect(content()).toBe('oldab');
  await expect(runWith([], toFile(path))).resolves.toBe(0);
  expect(content()).toBe('');
});

test('a source that fails leaves what it gave, or the old file if it gave nothing', async () => {
  await expect(runWith(failing('a', 'b'), toFile(path))).rejects.toBe(boom);
  await expect(runWith(failing<string>(), toFile(path))).rejects.toBe(boom);
  expect(content()).toBe('ab');
});

test("an abort, or another sink's failure, closes the file", async () => {
  const controller = new AbortController();
  const run = runWith(['x'.repeat(100_000), 'y'], toFile(path), { signal: controller.signal });
  controller.abort(boom);
  await expect(run).rejects.toBe(boom);
  expect([descriptorsOn(path), content().length]).toEqual([0, 100_000]);
  await expect(
    runWith(
      'ab',
      broadcast(
        toFile(path),
        forEach(() => Promise.reject(boom)),
      ),
    ),
  ).rejects.toBe(boom);
});

test('a file that cannot be opened fails the run, or close', async () => {
  const missing = join(folder, 'missing', 'out');
  await expect(runWith('ab', toFile(missing))).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(toFile(missing).close()).rejects.toMatchObject({ code: 'ENOENT' });
});

(existsSync('/dev/full') ? test : test.skip)('a write that fails closes the file', async () => {
  await expect(runWith(new Array(100).fill('x'.repeat(1000)), toFile('/dev/full'))).rejects.toMatchObject({
    code: 'ENOSPC',
  });
  expect(descriptorsOn('/dev/full')).toBe(0);
});

test('bad input is named', async () => {
  expect(() => toFile(1 as never)).toThrow('toFile: the path must be a string that is not blank, or a file URL, got 1');
  await expect(runWith(['a', 1 as never], toFile(path))).rejects.toThrow(
    'toFile: an element must be a string, Buffer or Uint8Array, got 1',
  );
  expect(content()).toBe('a');
});
