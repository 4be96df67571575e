// Makes docs/api.md from the declarations and their doc comments.
import ts from 'typescript';
import { statementOf, textOf } from './api-declarations.mjs';

const INTRODUCTION = `<!-- \`npm run api:write\` makes this page from the doc comments in src. Edit those. -->

# API

Every export, with the description that your editor shows. For a tour, begin with [Getting started](getting-started.md).`;

/** The tags that the page can show, and the words that introduce each. */
const TAGS = {
  default: 'Default:',
  throws: 'Throws',
  param: 'Parameter',
  returns: 'Returns',
  deprecated: 'Deprecated:',
};

/** Gives the page's `text` for what `readApi` has read, and the `problems` of the doc comments. */
export function pageOf({ sections, supporting }) {
  const homes = new Map();
  const withExports = sections.filter(({ exports }) => exports.length > 0);
  const contents = withExports.map(({ entry }) => `- [\`${entry}\`](#${entry.replaceAll('/', '')})`);
  const blocks = [INTRODUCTION, [...contents, '- [Supporting types](#supporting-types)'].join('\n')];

  for (const { entry, exports } of withExports) {
    blocks.push(`## ${entry}`);
    const repeated = exports.filter(({ symbol }) => homes.has(symbol));
    for (const [home, names] of groupNames(repeated, homes)) blocks.push(`${names} as in \`${home}\`.`);
    // Functions and classes come before the types that go with them.
    for (const { name, symbol } of exports.toSorted((one, other) => isValue(other.symbol) - isValue(one.symbol))) {
      if (homes.has(symbol)) continue;
      homes.set(symbol, entry);
      blocks.push(...describe(name, symbol));
    }
  }
  blocks.push('## Supporting types', 'The exports refer to these types, which cannot be imported.');
  blocks.push(...supporting.flatMap((symbol) => describe(symbol.name, symbol)));

  const undescribed = [...homes.keys()].filter((symbol) => !symbol.declarations.some(docOf));
  const problems = [
    ...undescribed.map(({ name }) => `${name} is exported with no doc comment`),
    ...[...homes.keys(), ...supporting].flatMap(garbledComments),
  ];
  return { text: `${blocks.filter(Boolean).join('\n\n')}\n`, problems };
}

/** For each entry that has described some of these exports, the start of a sentence that names them. */
function groupNames(exports, homes) {
  const entries = new Set(exports.map(({ symbol }) => homes.get(symbol)));
  return [...entries].map((entry) => {
    const names = exports.filter(({ symbol }) => homes.get(symbol) === entry).map(({ name }) => `\`${name}\``);
    return [entry, `${names.join(', ')} ${names.length > 1 ? 'are' : 'is'} the same`];
  });
}

function isValue(symbol) {
  return (symbol.flags & ts.SymbolFlags.Value) !== 0;
}

function describe(name, symbol) {
  return [`### ${name}`, ...symbol.declarations.map(statementOf).flatMap(describeStatement)];
}

function describeStatement(statement) {
  const examples = (docOf(statement)?.tags ?? []).filter((tag) => tag.tagName.text === 'example');
  const members = membersOf(statement);
  const text = textOf(statement);
  // Where the members are listed below, the declaration's first line is enough.
  const signature = members.length > 0 ? text.slice(0, text.indexOf(' {\n')) : text;
  return [
    codeBlock(signature),
    proseOf(statement),
    ...examples.map((tag) => `For example:\n\n${codeBlock(ts.getTextOfJSDocComment(tag.comment))}`),
    members.map(describeMember).join('\n'),
  ];
}

function membersOf(statement) {
  const isHidden = (member) =>
    (member.name && ts.isPrivateIdentifier(member.name)) ||
    ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private;
  return (statement.members ?? []).filter((member) => !isHidden(member));
}

function describeMember(member) {
  const signature = textOf(member).replace(/( \| undefined)?;$/, (end) =>
    member.questionToken ? '' : end.slice(0, -1),
  );
  const prose = proseOf(member).replaceAll(/\n(?=.)/g, '\n  ');
  return `- \`${signature.replaceAll(/\s+/g, ' ')}\`${prose && `\\\n  ${prose}`}`.replace('\\\n  - ', '\n  - ');
}

/** A declaration's doc comment as Markdown, without its examples. */
function proseOf(node) {
  const doc = docOf(node);
  const tags = (doc?.tags ?? []).filter((tag) => tag.tagName.text in TAGS);
  const lineOf = (tag) =>
    [TAGS[tag.tagName.text], tag.name && `\`${tag.name.getText()}\``, ts.getTextOfJSDocComment(tag.comment)]
      .filter(Boolean)
      .join(' ')
      .replace(/\.?$/, '.');
  return [ts.getTextOfJSDocComment(doc?.comment), ...tags.map(lineOf)].filter(Boolean).join('\n');
}

function docOf(node) {
  return statementOf(node).jsDoc?.at(-1);
}

/** Not marked `ts`, because such a block must be a whole program. */
function codeBlock(code) {
  return `\`\`\`typescript\n${code}\n\`\`\``;
}

/** TypeScript takes a decorator in a doc comment for a tag, even in an example, and editors show an escaped one as it is. */
function garbledComments(symbol) {
  const statements = symbol.declarations.map(statementOf);
  const isKnown = ({ tagName }) => tagName.text === 'example' || tagName.text in TAGS;
  return [...statements, ...statements.flatMap(membersOf)]
    .map(docOf)
    .filter((doc) => doc && (doc.getText().includes('\\@') || !(doc.tags ?? []).every(isKnown)))
    .map(
      () => `A doc comment of ${symbol.name} has \\@ or an unknown tag. Write a decorator in backticks, on one line`,
    );
}
