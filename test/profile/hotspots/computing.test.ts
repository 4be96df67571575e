import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { cpuProfile, program } from './samples';

const MAIN = [
  "const { gzipSync } = require('node:zlib');",
  "const csv = require('csv-parse/sync');",
  'const WORD = /(\\w+)+!/;',
  'function load(text) {',
  '  const rows = csv.parse(text);',
  '  gzipSync(text);',
  '  execSync(first);',
  '  execSync(second);',
  "  text.replace(WORD, '');",
  "  text.split(',');",
  '  return rows.filter((row) =>',
  '    isNew(row));',
  '}',
  'function isNew(row) {',
  '  return !seen.includes(row);',
  '}',
];
const LOAD = 'load main.js:4';
const main = () => program({ 'main.js': MAIN });

test('samples that V8 recorded give the line of an inlined search, and the line that called zlib', () => {
  const read = (name: string) => readFileSync(join(__dirname, 'recorded', name), 'utf8');
  const { hotspots } = program({ 'import.js': read('import.txt') }).find(JSON.parse(read('import.cpuprofile')));
  const rounded = hotspots.map((each) => ({ ...each, computingMs: Math.round(each.computingMs) }));
  expect(rounded.slice(0, 2)).toEqual([
    { function: 'isNew', file: 'import.js', line: 6, computingMs: 789, waitingMs: 0, waits: 0 },
    { function: 'load', file: 'import.js', line: 13, computingMs: 35, waitingMs: 0, waits: 0, library: 'node:zlib' },
  ]);
});

test("a library's time goes to the line that called it, known by the callee's name or by what the file imports", () => {
  const cpu = cpuProfile(
    [30, `${LOAD} > parse node_modules/csv-parse/sync.js:9 > push node_modules/buffers/index.js:3`, 4],
    [20, `${LOAD} > syncBufferWrapper node:zlib:790 > writeSync`],
    [10, ' main.js:1 > require node:internal/modules/helpers:1 >  node_modules/csv-parse/sync.js:1', 2],
  );
  expect(main().lines(cpu)).toEqual([
    'main.js:5 load 30+0 csv-parse',
    'main.js:6 load 20+0 node:zlib',
    'main.js:2 (top level) 10+0 csv-parse',
  ]);
});

test('two calls that samples cannot tell apart give a range, not a guess', () => {
  const cpu = cpuProfile([9, `${LOAD} > execSync node:child_process:900 > spawn`]);
  expect(main().lines(cpu)).toEqual(['main.js:7-8 load 9+0 node:child_process']);
});

test('a regular expression goes to the line that uses it', () => {
  expect(main().lines(cpuProfile([9, `${LOAD} > RegExp: (\\w+)+!`]))).toEqual(['main.js:9 load 9+0']);
});

test('an unnamed callback has the name of the function that it is written in', () => {
  expect(main().lines(cpuProfile([5, `${LOAD} > filter >  main.js:11`, 12]))).toEqual(['main.js:12 load 5+0']);
});

test('a function that was inlined before the profile began is found by the name that its caller uses', () => {
  expect(main().lines(cpuProfile([5, ' main.js:11', 15]))).toEqual(['main.js:15 isNew 5+0']);
});

test('a line that was inlined from another file goes to that file, in later slices too', () => {
  const { lines } = program({
    'main.js': ['function load() {', '  for (const row of rows) has(row);', '}'],
    'search.js': ['export function has(row) {', '  return seen.includes(row);', '}'],
  });
  lines(cpuProfile([4, 'load main.js:1 > has search.js:1', 2]));
  expect(lines(cpuProfile([50, 'load main.js:1', 2]))).toEqual(['search.js:2 has 54+0']);
});

test('a line that was inlined from a library goes to the call', () => {
  const cpu = cpuProfile([2, `${LOAD} > parse node_modules/csv-parse/sync.js:9`, 700], [40, LOAD, 700]);
  expect(main().lines(cpu)).toEqual(['main.js:5 load 42+0 csv-parse']);
});

test('garbage collection goes to the code that was running', () => {
  expect(main().lines(cpuProfile([5, LOAD, 10], [3, '(garbage collector)']))).toEqual(['main.js:10 load 8+0']);
});

test("sinkmeter's own time is left out, and a callback that Node's hooks only pass on is not", () => {
  const hooks = 'node:internal/async_hooks:1';
  const { hotspots, sampling } = main().find(
    cpuProfile(
      [7, `${LOAD} > emitInit ${hooks} > init node_modules/sinkmeter/a.js:1 > statSync node:fs:1`],
      [7, `${LOAD} > wrapper node_modules/sinkmeter/a.js:1`],
      [5, `callbackTrampoline ${hooks} > ${LOAD}`, 10],
    ),
  );
  expect(hotspots).toMatchObject([{ line: 10, computingMs: 5 }]);
  expect(sampling).toEqual({ samples: 5, totalMs: 5, noLineComputingMs: 0, noLineWaitingMs: 0 });
});

test("the entry script's package counts as the program, unless the program's own code called it", () => {
  const run = 'run node_modules/tool/cli.js:1';
  const cpu = cpuProfile([8, run, 3], [5, `${run} > ${LOAD} > parse node_modules/tool/api.js:1`, 2]);
  expect(program({ 'main.js': MAIN }, 'node_modules/tool/cli.js').lines(cpu)).toEqual([
    'node_modules/tool/cli.js:3 run 8+0',
    'main.js:5 load 5+0 tool',
  ]);
});

test('a line gets the stage that ran during most of its samples, and a stage its top line', () => {
  const stages = [
    { from: 0, to: 4.5, stage: 'parse' },
    { from: 4.5, to: 20, stage: 'save' },
  ];
  const cpu = cpuProfile([10, LOAD, 10], [3, 'isNew main.js:14', 15]);
  const { hotspots, topOfStage } = main().find(cpu, { stages });
  expect(hotspots.map(({ stage }) => stage)).toEqual(['save', 'save']);
  expect(topOfStage.get('parse')).toEqual({ hotspot: hotspots[0], ms: 4 });
});

test('a profile has at most 50 hotspots, the most time first', () => {
  const runs = Array.from({ length: 70 }, (_, index): [number, string, number] => [20 + index, 'f a.js:1', index + 1]);
  const { hotspots } = program({}).find(cpuProfile(...runs));
  expect(hotspots.map(({ line }) => line)).toEqual(Array.from({ length: 50 }, (_, index) => 70 - index));
});

describe('source maps', () => {
  const SOURCE = ['interface Row {', '  id: number;', '}', 'function sum(rows: Row[]) {', '  let all = 0;', '']
    .concat('  for (const row of rows) all += row.id;', '  return all;', '}')
    .join('\n');
  const compile = (compilerOptions: ts.CompilerOptions) =>
    ts.transpileModule(SOURCE, {
      fileName: 'sum.ts',
      compilerOptions: { target: 9, alwaysStrict: false, ...compilerOptions },
    });
  const { outputText, sourceMapText } = compile({ sourceMap: true, sourceRoot: '../src' });
  const loop = outputText.split('\n').findIndex((line) => line.includes('for (')) + 1;
  const cpu = cpuProfile([6, `sum dist/sum.js:${loop - 2}`, loop]);

  test('lead from a compiled file to its source', () => {
    const files = { 'dist/sum.js': outputText, 'dist/sum.js.map': sourceMapText!, 'src/sum.ts': SOURCE };
    expect(program(files).lines(cpu)).toEqual(['src/sum.ts:7 sum 6+0']);
  });

  test('may be inline', () => {
    const inline = compile({ inlineSourceMap: true, inlineSources: true }).outputText;
    expect(program({ 'dist/sum.js': inline }).lines(cpu)).toEqual(['dist/sum.ts:7 sum 6+0']);
  });

  test('give only the function where its lines were joined into one', () => {
    const map = { version: 3, sources: ['sum.ts'], sourcesContent: [SOURCE], names: [], mappings: 'AAGA,oBAGE,oBAEF' };
    const files = { 'sum.js': 'function sum(r){}\n//# sourceMappingURL=m', m: JSON.stringify(map) };
    expect(program(files).lines(cpuProfile([6, 'sum sum.js:1', 1]))).toEqual(['sum.ts:4-9 sum 6+0']);
  });

  test.each([
    [undefined, 'cannot be read'],
    ['{"version":3,"secret', 'is broken'],
    ['null', 'is broken'],
    ['{"version":3,"sources":7,"mappings":"AAAA"}', 'is broken'],
  ])('that are %j leave the compiled lines, and say why', (map, reason) => {
    const { lines, scripts } = program({ 'dist/sum.js': outputText, ...(map && { 'dist/sum.js.map': map }) });
    expect(lines(cpu)).toEqual([`dist/sum.js:${loop} sum 6+0`]);
    expect(scripts.badMap).toEqual({ path: '/app/dist/sum.js', reason });
  });
});
