import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT, runNode } from '../support/child';

// Inside the project, so that the examples find the built package by its name.
const OUT = join(ROOT, '.build', 'docs');
const pages = [...readdirSync(ROOT), ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), 'utf8') }));

const examples = pages.flatMap(({ path, text }) =>
  [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(({ 1: source, index }) => ({
    source,
    file: `${path.replace(/\W/g, '-')}-line-${text.slice(0, index).split('\n').length}`,
    legacy: source.includes('@nestjs/'),
  })),
);

beforeAll(() => {
  rmSync(OUT, { recursive: true, force: true });
  mkdirSync(OUT, { recursive: true });
  for (const { file, source } of examples) writeFileSync(join(OUT, `${file}.mts`), source);
});

test.each([false, true])('the examples compile under strict (experimentalDecorators: %p)', async (legacy) => {
  const compilerOptions = {
    ...{ target: 'ES2022', module: 'Node16', lib: ['ES2022'], types: ['node'], strict: true, skipLibCheck: true },
    ...{ experimentalDecorators: legacy, emitDecoratorMetadata: legacy, rootDir: '.' },
  };
  const files = examples.filter((example) => example.legacy === legacy).map(({ file }) => `${file}.mts`);
  const project = join(OUT, `tsconfig.${legacy}.json`);
  writeFileSync(project, JSON.stringify({ compilerOptions, files }));
  expect(await runNode([require.resolve('typescript/bin/tsc'), '--project', project])).toMatchObject({
    stdout: '',
    code: 0,
  });
});

// An example that declares what the reader supplies cannot run.
test.each(examples.filter(({ source }) => !/^declare /m.test(source)))('$file runs to its end', async ({ file }) => {
  const cwd = mkdtempSync(join(tmpdir(), 'sinkmeter-docs-'));
  try {
    const { stderr } = await promisify(execFile)(process.execPath, [join(OUT, `${file}.mjs`)], {
      cwd,
      timeout: 50_000,
    });
    expect(stderr).not.toMatch(/ failed, so /);
  } finally {
    rmSync(cwd, { recursive: true });
  }
});

test.each(pages)('the links in $path lead to files and headings that exist', ({ path, text }) => {
  const anchorsOf = (file: string) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = [...text.replace(/^```.*?^```/gms, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, target, anchor]) => {
    const file = target ? join(ROOT, dirname(path), target) : join(ROOT, path);
    return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
