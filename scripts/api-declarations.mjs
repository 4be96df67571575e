import { relative } from 'node:path';
import ts from 'typescript';

const OPTIONS = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node16,
  lib: ['lib.es2022.d.ts'],
  types: ['node'],
  strict: true,
};

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/**
 * Reads what some entries export, given each one's name and declaration file. A type that an export refers to is part of
 * the API whether or not it is exported, so those are in `supporting`. `problems` has
 * each `any` among them all.
 */
export function readApi(entries) {
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    OPTIONS,
  );
  const checker = program.getTypeChecker();
  const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const problems = [];
  const exported = new Set();

  const sections = entries.map(([entry, file]) => {
    const source = program.getSourceFile(file);
    if (source === undefined) problems.push(`${entry} has no declarations at ${relative('.', file)}`);
    const module = source && checker.getSymbolAtLocation(source);
    const exports = (module ? checker.getExportsOfModule(module) : []).sort(byName).map((symbol) => ({
      name: symbol.name,
      symbol: resolve(symbol),
      typeOnly: symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration),
    }));
    for (const { symbol } of exports) exported.add(symbol);
    return { entry, exports };
  });

  const reached = new Set(exported);
  const isOwn = (source) =>
    !program.isSourceFileFromExternalLibrary(source) && !program.isSourceFileDefaultLibrary(source);
  const isOwnTopLevel = (node) => statementOf(node).parent === node.getSourceFile() && isOwn(node.getSourceFile());
  for (const owner of reached) {
    const visit = (node) => {
      if (isAny(checker, node)) problems.push(`${owner.name} has a public any: ${node.parent.getText()}`);
      const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      if (symbol && resolve(symbol).declarations?.some(isOwnTopLevel)) reached.add(resolve(symbol));
      ts.forEachChild(node, visit);
    };
    owner.declarations?.forEach(visit);
  }
  const supporting = [...reached].filter((symbol) => !exported.has(symbol)).sort(byName);
  return { sections, supporting, problems };
}

/** The text of docs/api.txt: every declaration, with no comments. */
export function listingOf({ sections, supporting }) {
  const blockOf = ({ name, symbol, typeOnly }) =>
    [
      ...(symbol.name === name ? [] : [`// exported as ${name}`]),
      ...(typeOnly && symbol.flags & ts.SymbolFlags.Value ? ['// exported as a type only'] : []),
      print(symbol, 'export '),
    ].join('\n');
  const blocks = [
    ...sections.flatMap(({ entry, exports }) => [`// == ${entry}`, ...exports.map(blockOf)]),
    '// == Referred to above, and not exported',
    ...supporting.map((symbol) => print(symbol, '')),
  ];
  return `${blocks.join('\n\n')}\n`;
}

/** The keyword, or a type that comes to `any`: another package's alias for it, or a name that does not resolve. */
function isAny(checker, node) {
  if (node.kind === ts.SyntaxKind.AnyKeyword) return true;
  const refers = [ts.isTypeReferenceNode, ts.isImportTypeNode, ts.isIndexedAccessTypeNode, ts.isTypeQueryNode];
  return refers.some((is) => is(node)) && (checker.getTypeFromTypeNode(node).flags & ts.TypeFlags.Any) !== 0;
}

function print(symbol, prefix) {
  return (symbol.declarations ?? []).map((declaration) => prefix + textOf(statementOf(declaration))).join('\n');
}

/** A declaration without what a refactoring can change: comments, private fields and relative paths. */
export function textOf(node) {
  return printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replaceAll(/^ *#private;\n/gm, '')
    .replaceAll(/import\(["']\.[^)]*\)\./g, '');
}

/** The statement that a declaration is, or is part of. */
export function statementOf(declaration) {
  return ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
}

function byName(one, other) {
  return one.name.localeCompare(other.name, 'en');
}
