// Usage: node bench/soak/run.mjs [check...]
//
// Runs each file in bench/soak/checks in a process of its own. A check prints what it measured, and exits with an
// error if a limit is broken.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const given = process.argv.slice(2);
const all = readdirSync(new URL('checks', import.meta.url)).map((file) => file.replace(/\.mjs$/, ''));

const broken = (given.length > 0 ? given : all).filter((check) => {
  console.log(`\n${check}`);
  const script = fileURLToPath(new URL(`checks/${check}.mjs`, import.meta.url));
  return spawnSync(process.execPath, ['--expose-gc', script], { stdio: 'inherit' }).status !== 0;
});
console.log(broken.length > 0 ? `\nBroken: ${broken.join(', ')}` : '\nAll limits hold.');
process.exitCode = broken.length > 0 ? 1 : 0;
