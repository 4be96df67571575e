import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT, runNode } from '../support/child';

// Inside the project, so that the examples find its dependencies.
const OUT = join(ROOT, '.build', 'docs');
const pages = [...readdirSync(ROOT), ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), 'utf8') }));

/** Other tests follow these pages step by step, with the tools and servers that they need. */
const FOLLOWED_ELSEWHERE = ['docs/getting-started.md', 'docs/recipes.md'];

const examples = pages
  .filter(({ path }) => !FOLLOWED_ELSEWHERE.includes(path))
  .flatMap(({ path, text }) =>
    [...text.matchAll(/^```(ts|js)\n(.*?)^```/gms)].map(({ 1: language, 2: source, index }) => {
      // A block that starts with a file's name in a comment is saved so, and the page's other blocks can import it.
      const named = /^\/\/ ([\w.-]+\.[cm]?[jt]s)\n/.exec(source)?.[1];
      const format = /\brequire\(/.test(source) && !/^import /m.test(source) ? 'c' : 'm';
      const name = named ?? `line-${text.slice(0, index).split('\n').length}.${format}${language}`;
      return { source, language, file: `${path.replace(/\W/g, '-')}/${name}`, legacy: source.includes('@nestjs/') };
    }),
  );

beforeAll(() => {
  rmSync(OUT, { recursive: true, force: true });
  mkdirSync(join(OUT, 'node_modules'), { recursive: true });
  symlinkSync(ROOT, join(OUT, 'node_modules', 'sinkmeter'), 'junction');
  writeFileSync(join(OUT, 'package.json'), '{ "type": "module" }');
  for (const { file, source } of examples) {
    mkdirSync(dirname(join(OUT, file)), { recursive: true });
    writeFileSync(join(OUT, file), source, { flag: 'wx' });
  }
});

// The link leads back to the project, which would send a tool that walks the folders round in a circle.
afterAll(() => rmSync(join(OUT, 'node_modules'), { recursive: true }));

test.each([false, true])('the examples compile under strict (experimentalDecorators: %p)', async (legacy) => {
  const compilerOptions = {
    ...{ target: 'ES2022', module: 'Node16', lib: ['ES2022'], types: ['node'], strict: true, skipLibCheck: true },
    ...{ experimentalDecorators: legacy, emitDecoratorMetadata: legacy, rootDir: '.' },
  };
  const files = examples.filter((each) => each.language === 'ts' && each.legacy === legacy).map(({ file }) => file);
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
    const { stderr } = await promisify(execFile)(process.execPath, [join(OUT, file.replace(/ts$/, 'js'))], {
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
  const links = [...text.replace(/^```.*?^```|`[^`\n]*`/gms, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, target, anchor]) => {
    const file = target ? join(ROOT, dirname(path), target) : join(ROOT, path);
    return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
