import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { Section } from '../../support/manual-page.js';
import { Reader } from '../harness/manual.mjs';

const DECORATORS = 'Decorators in TypeScript';
const NOT_COMPILED = 'SyntaxError: Invalid or unexpected token';

/** A reader who has followed "Install", and goes on with `next`. */
function reading(name, checks, runtime, next) {
  return {
    name: `start-${name}`,
    checks,
    async run(trial) {
      const reader = await Reader.start(trial, runtime);
      assert.doesNotMatch(await reader.follow('Install'), /npm warn/);
      await next(reader, trial);
    },
  };
}

/** Takes `experimentalDecorators` out of the page's settings, and gives the function that puts it back. */
function useStandardDecorators(trial) {
  const settings = readFileSync(trial.path('tsconfig.json'), 'utf8');
  trial.write('tsconfig.json', settings.replace('"experimentalDecorators": true,', ''));
  return () => trial.write('tsconfig.json', settings);
}

const readme = (title) => new Section('../README.md', title);

export const gettingStarted = [
  reading('readme', "the README's examples, with only the settings that it names", 'node20', async (reader, trial) => {
    // The shares and the count of waits are sampled, so only the line is the same in every run.
    const slow = readme('Find what is slow');
    slow.save(trial.folder);
    assert.match(await reader.run(slow.lines('sh').join('\n')), /^signup\.mjs:9 waits/m);

    await reader.run('npm install -D typescript tsx; npx tsc --init --target ES2022');
    for (const section of [readme('Measure a sink'), readme('A sink that sends batches')]) {
      trial.write('main.ts', section.lines('ts').join('\n'));
      for (const commands of ['npx tsc; node main.js', 'npx tsx main.ts'])
        section.assertShown(await reader.run(commands));
    }
    trial.uses('TypeScript', 'typescript');
  }),
  reading(
    'javascript',
    'an install with no warning, a first report and a first verdict',
    'node20',
    async (reader, trial) => {
      await reader.follow('A first report', 'A first verdict');
      assert.ok(existsSync(trial.path('sinkmeter-profile.html')));
    },
  ),
  reading(
    'tsc',
    'both dialects, and the errors that the settings of `tsc --init` give',
    'node20',
    async (reader, trial) => {
      await reader.follow(DECORATORS, 'tsc');
      trial.uses('TypeScript', 'typescript');
      useStandardDecorators(trial);
      assert.match(await reader.run('npx tsc; node dist/main.js'), /Processed 100 orders/);

      rmSync(trial.path('tsconfig.json'));
      await reader.meetError('npx tsc --init; npx tsc --outDir out; node out/order-sink.js', NOT_COMPILED);
      await reader.meetError("echo 'process.exit()' > exit.ts; npx tsc --noEmit", 'TS2591');
      await reader.run('npm pkg set type=commonjs');
      for (const code of ['TS1295', 'TS1309']) await reader.meetError('npx tsc --noEmit', code);
    },
  ),
  reading('tsx', 'both dialects, and the error in a CommonJS project', 'node20', async (reader, trial) => {
    await reader.follow(DECORATORS, 'tsx');
    trial.uses('tsx', 'tsx');
    useStandardDecorators(trial);
    assert.match(await reader.run('npx tsx main.ts'), /Processed 100 orders/);
    await reader.meetError('npm pkg set type=commonjs; npx tsx main.ts', 'Top-level await is currently not supported');
  }),
  reading('vitest', 'a test, and the error with standard decorators', 'node22', async (reader, trial) => {
    assert.match(await reader.follow(DECORATORS, 'Vitest'), /Tests +1 passed/);
    trial.uses('Vitest', 'vitest');
    trial.uses('Vite', 'vite');
    const restore = useStandardDecorators(trial);
    await reader.meetError('npx vitest --clearCache; npx vitest run', NOT_COMPILED);
    restore();
    await reader.run('npx vitest --clearCache; npx vitest run');
  }),
  reading('jest', 'a test, with no warning from ts-jest', 'node20', async (reader, trial) => {
    const printed = await reader.follow(DECORATORS, 'Jest');
    assert.match(printed, /Tests: +1 passed/);
    assert.doesNotMatch(printed, /ts-jest.*WARN/);
    trial.uses('Jest', 'jest');
    trial.uses('TypeScript', 'typescript');
  }),
  reading('nest', "a report through Nest's logger", 'node24', async (reader, trial) => {
    await reader.follow(DECORATORS, 'NestJS');
    trial.uses('NestJS', '@nestjs/core');
  }),
  reading('type-stripping', '`instrument()`, and the error with decorators', 'node24', async (reader) => {
    await reader.follow(DECORATORS, "Node's type stripping");
    await reader.meetError('node order-sink.ts', NOT_COMPILED);
  }),
];
