// Compiles the samples against the built package. A sample folder with a tsconfig.json of its own uses that one.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { rebuild, ROOT, tsc } from './compile.mjs';

const projects = readdirSync(join(ROOT, 'samples'), { recursive: true }).filter((path) =>
  path.endsWith('tsconfig.json'),
);

await rebuild(['.build/samples'], ['src', 'samples'], () =>
  Promise.all(projects.map((project) => tsc('--project', join('samples', project)))),
);
