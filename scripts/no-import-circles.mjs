// An ESLint rule against circles of imports between files. The published rules pass over type-only imports, and a
// circle of those ties files together just as well. A `declare module` block is not an import.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

/** The imports of each file that has been read, and the time of change that they hold for. */
const cache = new Map();

export const noImportCircles = {
  meta: { type: 'problem', schema: [], messages: { circle: 'This import closes a circle: {{files}}' } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      for (const { file, position } of importsIn(filename, sourceCode.text)) {
        const chain = chainBetween(file, filename);
        if (chain === undefined) continue;
        const files = [filename, ...chain].map((each) => relative(context.cwd, each)).join(' → ');
        context.report({ loc: sourceCode.getLocFromIndex(position), messageId: 'circle', data: { files } });
      }
    },
  }),
};

/** The shortest chain of imports from one file to another, with both ends, if there is one. */
function chainBetween(start, end) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === end) return chain;
    for (const next of importedBy(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

function importedBy(path) {
  const { mtimeMs } = statSync(path);
  if (cache.get(path)?.mtimeMs !== mtimeMs) {
    cache.set(path, { mtimeMs, files: importsIn(path, readFileSync(path, 'utf8')).map(({ file }) => file) });
  }
  return cache.get(path).files;
}

/** The project's own files that a file imports or exports from, each with the place where it does so. */
function importsIn(path, text) {
  const source = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  const imports = [];
  const visit = (node) => {
    const specifier = specifierOf(node);
    if (specifier?.text?.startsWith('.')) {
      const file = join(dirname(path), specifier.text).replace(/js$/, 'ts');
      if (existsSync(file)) imports.push({ file, position: specifier.getStart(source) });
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return imports;
}

function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) return node.arguments[0];
  return undefined;
}
