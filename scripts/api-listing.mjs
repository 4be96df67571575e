// Usage: node scripts/api-listing.mjs --check | --write
//
// Describes the public API from the built declarations, in two files: docs/api.txt, whose changes show in a review what
// users would notice, and docs/api.md, the page for users. --check fails if either differs, and --write updates them.
// Both fail on a public `any`, and on a doc comment that is missing or that editors would garble.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listingOf, readApi } from './api-declarations.mjs';
import { pageOf } from './api-page.mjs';
import './build.mjs';
import { ROOT } from './compile.mjs';
import { ENTRIES } from './entries.mjs';

const LISTING = 'docs/api.txt';
const PAGE = 'docs/api.md';
const HEADER = '// The public API of sinkmeter. `node scripts/api-listing.mjs --write` makes this file.\n\n';

const mode = process.argv.slice(2).join(' ');
if (mode !== '--check' && mode !== '--write') {
  console.error(`Give --check or --write, got ${mode || 'nothing'}`);
  process.exit(2);
}

const [imported, required] = ['esm', 'cjs'].map((format) =>
  readApi(ENTRIES.map(({ name, module }) => [name, join(ROOT, 'dist', format, `${module}.d.ts`)])),
);
const listing = listingOf(imported);
const page = pageOf(imported);

const problems = [...imported.problems, ...page.problems];
if (listing !== listingOf(required)) {
  problems.push(`The API differs between import (-) and require (+):\n${difference(listing, listingOf(required))}`);
}
const committedListing = update(LISTING, HEADER + listing);
if (committedListing !== HEADER + listing) {
  const changes = difference(committedListing, HEADER + listing);
  problems.push(`The API differs from ${LISTING}. If that is meant, run \`npm run api:write\`.\n${changes}`);
}
if (update(PAGE, page.text) !== page.text) problems.push(`${PAGE} is out of date. Run \`npm run api:write\`.`);

for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
else console.log(`${LISTING} and ${PAGE} are up to date`);

/** Writes a file if the mode is --write, and gives what the file then holds. */
function update(file, text) {
  const path = join(ROOT, file);
  if (mode === '--write') writeFileSync(path, text);
  return existsSync(path) ? readFileSync(path, 'utf8') : '';
}

/** The declarations that only one of two listings has, each under its section's heading. */
function difference(before, after) {
  const blocksOf = (listing) =>
    listing.split(/^(?=\/\/ == )/m).flatMap((section) => {
      const [heading, ...blocks] = section.trim().split('\n\n');
      return blocks.map((block) => `${heading}\n${block}`);
    });
  const onlyIn = (one, other, sign) => {
    const others = new Set(blocksOf(other));
    return blocksOf(one).flatMap((block) => (others.has(block) ? [] : block.replaceAll(/^/gm, sign)));
  };
  return [...onlyIn(before, after, '- '), ...onlyIn(after, before, '+ ')].join('\n\n');
}
