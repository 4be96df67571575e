import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { renderHtml, renderText } from 'sinkmeter/profile';

// The first release recorded these profiles and rendered these reports. Never make the files anew.
const read = (path: string) => readFileSync(join(__dirname, 'first-release', path), 'utf8');

test.each([
  ['calls', 'calls.json'],
  ['empty', 'empty.json'],
  ['stream', '../../fixtures/profile-v1.json'],
])('the stored %s profile renders byte for byte as it did', (name, path) => {
  const profile = JSON.parse(read(path));
  expect(renderText(profile)).toBe(read(`${name}.table.txt`));
  expect(renderHtml(profile)).toBe(read(`${name}.page.txt`));
});
