import { acceptedFormat } from '../../../src/status/http/accepted-format';

test.each([
  [undefined, 'text'],
  ['', 'text'],
  ['*/*', 'text'],
  ['image/png', 'text'],
  ['Application/JSON; charset=utf-8', 'json'],
  ['application/json, text/plain, */*', 'json'],
  ['*/*, application/json', 'json'],
  ['application/*', 'json'],
  ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', 'html'],
  ['text/html;q=0.2, application/json;q=0.5', 'json'],
  ['text/*, text/plain;q=0', 'html'],
  ['text/html;q=nonsense', 'text'],
])('Accept: %s is answered with %s', (accept, format) => {
  expect(acceptedFormat(accept)).toBe(format);
});
