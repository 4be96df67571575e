// Usage: node scripts/api-listing.mjs --check | --write
//
// Lists the public API from the built declarations: each entry's exports, then the types that those refer to.
// --check fails if docs/api.txt differs, and --write updates it. Both fail on a public `any`.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listApi } from './api-declarations.mjs';
import './build.mjs';
import { ROOT } from './compile.mjs';

const LISTING = 'docs/api.txt';
const HEADER = '// The public API of sinkmeter. `node scripts/api-listing.mjs --write` makes this file.\n\n';

const mode = process.argv.slice(2).join(' ');
if (mode !== '--check' && mode !== '--write') {
  console.error(`Give --check or --write, got ${mode || 'nothing'}`);
  process.exit(2);
}

const { name, exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const [imported, required] = ['import', 'require'].map((condition) =>
  listApi(
    Object.entries(exports)
      .filter(([, targets]) => typeof targets === 'object')
      .map(([path, targets]) => [name + path.slice(1), join(ROOT, targets[condition].types)]),
  ),
);

const problems = [...imported.problems];
if (imported.text !== required.text) {
  problems.push(`The API differs between import (-) and require (+):\n${difference(imported.text, required.text)}`);
}
const path = join(ROOT, LISTING);
const text = HEADER + imported.text;
if (mode === '--write') writeFileSync(path, text);
const committed = existsSync(path) ? readFileSync(path, 'utf8') : '';
if (committed !== text) {
  problems.push(`The API differs from ${LISTING}. If that is meant, run with --write.\n${difference(committed, text)}`);
}

for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
else console.log(`${LISTING} is up to date`);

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
