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
 * Lists what some entries export, given each one's name and declaration file. A type that an export refers to is part of
 * the API whether or not it is exported, so those follow. `problems` has each `any` among them all.
 */
export function listApi(entries) {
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
    const blocks = (module ? checker.getExportsOfModule(module) : []).sort(byName).map((symbol) => {
      const target = resolve(symbol);
      exported.add(target);
      const notes = [];
      if (target.name !== symbol.name) notes.push(`// exported as ${symbol.name}`);
      if (target.flags & ts.SymbolFlags.Value && symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration)) {
        notes.push('// exported as a type only');
      }
      return [...notes, print(target, 'export ')].join('\n');
    });
    return [entry, blocks];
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
  sections.push(['Referred to above, and not exported', supporting.map((symbol) => print(symbol, ''))]);

  const text = sections.map(([title, blocks]) => [`// == ${title}`, ...blocks].join('\n\n')).join('\n\n');
  return { text: `${text}\n`, problems };
}

/** The keyword, or a type that comes to `any`: another package's alias for it, or a name that does not resolve. */
function isAny(checker, node) {
  if (node.kind === ts.SyntaxKind.AnyKeyword) return true;
  const refers = [ts.isTypeReferenceNode, ts.isImportTypeNode, ts.isIndexedAccessTypeNode, ts.isTypeQueryNode];
  return refers.some((is) => is(node)) && (checker.getTypeFromTypeNode(node).flags & ts.TypeFlags.Any) !== 0;
}

/** A symbol's declarations without what a refactoring can change: comments, private fields and relative paths. */
function print(symbol, prefix) {
  const texts = (symbol.declarations ?? []).map((declaration) =>
    printer
      .printNode(ts.EmitHint.Unspecified, statementOf(declaration), declaration.getSourceFile())
      .replace(/^(export )?(declare )?/, prefix)
      .replaceAll(/^ *#private;\n/gm, '')
      .replaceAll(/import\(["']\.[^)]*\)\./g, ''),
  );
  return texts.join('\n');
}

function statementOf(declaration) {
  return ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
}

function byName(one, other) {
  return one.name.localeCompare(other.name, 'en');
}
