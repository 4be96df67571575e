import { outlineOf } from '../../../src/profile/hotspots/outline';

const functionsOf = (...lines: string[]) =>
  outlineOf(lines.join('\n'))
    .slice(1)
    .map(({ name, line, lastLine }) => `${name} ${line}-${lastLine}`);
const callsOf = (text: string) => outlineOf(text).map(({ calls }) => calls.map(({ root, name }) => `${root}/${name}`));

test('finds each form of function, with its name and its lines', () => {
  expect(
    functionsOf(
      'async function* declared(a = f()) {',
      '  if (a) { for (const b of a) { g(b); } }',
      '}',
      'const arrow = async (a) => {',
      '};',
      'const short = a =>',
      '  a + 1',
      'const expression = function () {};',
      'class Sink extends Base {',
      '  async #write(rows) {',
      '    rows.map((row) => row.id, this);',
      '  }',
      '}',
    ),
  ).toEqual(['declared 0-2', 'arrow 3-4', 'short 5-6', 'expression 7-7', '#write 9-11', ' 10-10']);
});

test('reads past the types and decorators of TypeScript', () => {
  expect(
    functionsOf(
      'class Sink {',
      '  @Latency()',
      '  async load<T>(id: number): Promise<{ rows: Map<string, T> }> {',
      '    return id ? find(id) : { rows };',
      '  }',
      '}',
    ),
  ).toEqual(['load 2-4']);
});

test('takes no bracket in a string, template, comment or pattern for code', () => {
  expect(
    functionsOf(
      'function tricky(a) {',
      `  const text = '}' + "\\"}" + \`} \${{ a }.a} \${\`}\`} }\`; // }`,
      '  /* } */ return /[/}]\\}/.test(a / 2 / text);',
      '}',
      'function after() {}',
    ),
  ).toEqual(['tricky 0-3', 'after 4-4']);
});

test('gives each call to the function that makes it, with the first name of its chain', () => {
  expect(callsOf('function f() { zlib.gzipSync(a).catch(() => log(b)); while (c) {} } db(t)?.where(x);')).toEqual([
    ['db/db', 'db/where'],
    ['zlib/gzipSync', 'zlib/catch'],
    ['log/log'],
  ]);
});

test.each(['function f( {', '}}) => ]', '`${', '/* open', '"open', ''])('ends on the broken code %j', (text) => {
  expect(outlineOf(text)[0]).toMatchObject({ line: 0, lastLine: 0 });
});
