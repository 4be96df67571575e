// Measures how right hotspots are, and what they cost. Needs PostgreSQL and Redis from Debian, and the npm registry.
// Usage: node bench/hotspots/run.mjs [lines [PROGRAM...] | tools [TOOL...] | cost [WORKLOAD...]]
import { mkdirSync } from 'node:fs';
import { install } from '../../test/clients/harness/install.mjs';
import { measureCost } from './cost.mjs';
import { measureLines } from './lines.mjs';
import { FOLDER, WORK } from './program.mjs';
import { measureTools } from './tools.mjs';

const PARTS = { lines: measureLines, tools: measureTools, cost: measureCost };

const [part, ...names] = process.argv.slice(2);
if (part !== undefined && !Object.hasOwn(PARTS, part)) {
  console.error(`There is no part ${part}. Choose from ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}

install(FOLDER);
mkdirSync(WORK, { recursive: true });
console.log(`Node ${process.version}\n`);
for (const measure of part === undefined ? Object.values(PARTS) : [PARTS[part]]) await measure(names);
