// The recipes that install packages or need git. test/docs/recipes.test.ts lists where the others run.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Section } from '../../support/manual-page.js';
import { Reader } from '../harness/manual.mjs';

const recipe = (title) => new Section('recipes.md', title);

export const recipes = [
  {
    name: 'recipe-opentelemetry',
    checks: 'counts and durations reach an SDK that `--import` starts',
    async run(trial) {
      const section = recipe('Use OpenTelemetry that `--import` starts');
      // By default the SDK asks the clouds' metadata addresses where it is, and exports to a local port.
      const settings = ['NODE_RESOURCE_DETECTORS=none', 'TRACES_EXPORTER=none', 'LOGS_EXPORTER=none'];
      for (const setting of [...settings, 'METRICS_EXPORTER=console']) {
        assert.ok(section.lines('sh').join().includes(`OTEL_${setting}`), `The recipe must set OTEL_${setting}`);
      }

      const reader = await Reader.start(trial, 'node22');
      await reader.follow('Install');
      const metrics = (await reader.followSection(section)).split('descriptor:');
      trial.uses('auto-instrumentations-node', '@opentelemetry/auto-instrumentations-node');
      const exported = (name) => metrics.findLast((text) => text.includes(`name: '${name}'`));
      assert.match(exported('items.processed'), /'items.type': 'save'.*value: 20\b/s);
      assert.match(exported('items.duration'), /'items.type': 'save'.*count: 20\b/s);
    },
  },
  {
    name: 'recipe-slowdown',
    checks: '`sinkmeter compare` fails a change that is ten times as slow as its base branch',
    async run(trial) {
      const reader = await Reader.start(trial, 'node20');
      await reader.follow('Install');
      const program = recipe('Show progress and time left for an import');
      program.save(trial.folder, (text) => text.replace('sleep(50', 'sleep(5'));
      await reader.run(`
        git init
        git add import.js package.json
        git -c user.name=test -c user.email=test@example.invalid -c commit.gpgSign=false commit --message Base
        git update-ref refs/remotes/origin/main HEAD`);
      program.save(trial.folder);

      await assert.rejects(reader.followSection(recipe('Fail CI on a slowdown')), /ended with 1\n/);
      assert.match(readFileSync(trial.path('comparison.md'), 'utf8'), /^\|.*import.*slower/m);
    },
  },
];
