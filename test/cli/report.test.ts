import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { renderHtml, renderText } from 'sinkmeter/profile';
import { renderStatus } from 'sinkmeter/status';
import { readStored } from '../../src/cli/report/read-stored';
import { ROOT } from '../support/child';
import { useCommand } from './command-rig';
import { profileOf, stageOf } from './made-up-profile';

const { sinkmeter, write, path } = useCommand();
const read = (content: string | Buffer | object) => readStored(path(write('saved.json', content)));

const profile = profileOf([stageOf('Größe.prüfen 📦', 10, 2)]);
const json = JSON.stringify(profile);
const pretty = JSON.stringify(profile, null, '\t').replaceAll('\n', '\r\n');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each([
  ['profile', 'test/profile/fixtures/profile-v1.json', renderText],
  ['snapshot', 'test/core/snapshot-v1.json', renderStatus],
])('a %s that an earlier release stored is printed', async (_kind, file, render) => {
  const expected = render(JSON.parse(readFileSync(join(ROOT, file), 'utf8')));
  expect(await sinkmeter(['report', join(ROOT, file)])).toEqual({ code: 0, stdout: `${expected}\n`, stderr: '' });
});

test.each([[['-']], [[]]])('report %j reads standard input', async (args) => {
  expect((await sinkmeter(['report', ...args], utf16(`\ufeff${pretty}`))).stdout).toBe(`${renderText(profile)}\n`);
});

test('--html writes the page, but never over the profile', async () => {
  await sinkmeter(['report', write('run.json', json), '--html', 'page.html']);
  expect(readFileSync(path('page.html'), 'utf8')).toBe(renderHtml(profile));
  const { code, stderr } = await sinkmeter(['report', 'run.json', '--html', './run.json']);
  expect([code, stderr]).toEqual([2, expect.stringContaining('it is the profile itself')]);
  expect(readFileSync(path('run.json'), 'utf8')).toBe(json);
});

test('a missing file gives 2 and one line', async () => {
  const stderr = 'sinkmeter report: cannot read gone.json: there is no such file or folder\n';
  expect(await sinkmeter(['report', 'gone.json'])).toEqual({ code: 2, stdout: '', stderr });
});

test.each([
  ['a byte-order mark', `\ufeff${json}`],
  ['two byte-order marks', `\ufeff\ufeff${json}`],
  ['tabs and Windows line ends', `\r\n${pretty}\r\n`],
  ['Ctrl-Z at the end', `${json}\r\n\x1a`],
  ['UTF-16', utf16(`\ufeff${pretty}`)],
  ['UTF-16 with no mark', utf16(json)],
  ['big-endian UTF-16', utf16(`\ufeff${json}`).swap16()],
  ['big-endian UTF-16 with no mark', utf16(json).swap16()],
])('a profile with %s is read whole', async (_form, content) => {
  expect(await read(content)).toEqual({ kind: 'profile', profile });
});

test('a file that is cut off at any byte is called so', async () => {
  const bytes = Buffer.from(json);
  for (let length = 1; length < bytes.length; length++) {
    await expect(read(bytes.subarray(0, length))).rejects.toThrow('saved.json is cut off');
  }
});

test.each([
  ['', 'is empty'],
  [renderHtml(profile), 'is a page, not JSON'],
  [gzipSync(json), 'is compressed'],
  [Buffer.from('{\n"name": "Größe"}', 'latin1'), 'is not valid UTF-8 text, at line 2'],
  [`${json}\n${json}`, 'is not valid JSON, at line 2'],
  ['{"name":"app","version":"1.0.0"}', 'not a sinkmeter profile or snapshot: its fields are ["name", "version"]'],
  ['[]', 'not a sinkmeter profile or snapshot: it holds a list'],
  ['null', 'not a sinkmeter profile or snapshot: it holds null'],
  [{ ...profile, version: 2 }, /version 2.*Upgrade sinkmeter/],
  [{ version: 2, stages: [] }, /version 2.*Upgrade sinkmeter/],
  [{ ...profile, wallMs: '20' }, /saved\.json: profile\.wallMs must be/],
])('bad file %# gets a message that names the cause', async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test('a file over 100 MB is refused by its size', async () => {
  truncateSync(path(write('large.json', json)), 100_000_001);
  await expect(readStored(path('large.json'))).rejects.toThrow('large.json is over 100 MB');
});
