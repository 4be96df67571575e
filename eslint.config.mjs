import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import jest from 'eslint-plugin-jest';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noImportCircles } from './scripts/no-import-circles.mjs';

const BASE = ['platform', 'validation', 'core'];

/** The folders of `src` that each may import from. Nothing here points back, so imports flow one way. */
const MAY_IMPORT = {
  platform: [],
  validation: ['platform'],
  core: ['platform', 'validation'],
  options: BASE,
  reporting: BASE,
  metrics: BASE,
  tracing: BASE,
  lifecycle: [...BASE, 'options'],
  registry: [...BASE, 'options', 'reporting', 'metrics', 'tracing', 'lifecycle'],
  trackers: [...BASE, 'options', 'registry'],
  decorators: [...BASE, 'options', 'lifecycle', 'registry'],
  sinks: [...BASE, 'options', 'lifecycle', 'registry', 'decorators'],
  streams: [...BASE, 'options', 'reporting', 'lifecycle', 'registry', 'sinks'],
  profile: [...BASE, 'options', 'reporting', 'lifecycle', 'registry'],
  status: [...BASE, 'options', 'reporting', 'lifecycle', 'registry', 'profile'],
  nest: [...BASE, 'options', 'lifecycle', 'registry', 'trackers', 'decorators'],
  cli: [...BASE, 'options', 'reporting', 'lifecycle', 'registry', 'decorators', 'profile', 'status'],
};

/** The folders that only the root entry's code is in. It bundles for a browser, and needs no optional peer. */
const ROOT_ENTRY = [...MAY_IMPORT.registry, 'registry', 'trackers', 'decorators'];

const importRules = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const barred = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${barred.join('|')})/`,
      message: `src/${folder} may import only from: ${allowed.join(', ') || 'itself'}.`,
    },
  ];
  if (ROOT_ENTRY.includes(folder)) {
    patterns.push({
      regex: '^(node:|rxjs|@nestjs/|@opentelemetry/sdk|(\\.\\./)+index)',
      message: 'Not in the root entry.',
    });
  }
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  globalIgnores(['dist', '**/.build', 'coverage']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.{ts,cts}'],
    extends: [tseslint.configs.strictTypeChecked, tseslint.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'local/no-import-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // Under noUncheckedIndexedAccess the other way is a check that can never fail, on the path of every item.
      '@typescript-eslint/no-non-null-assertion': 'off',
      // Users may throw anything, and it must reach them as it was.
      '@typescript-eslint/prefer-promise-reject-errors': ['error', { allowThrowingUnknown: true }],
      '@typescript-eslint/triple-slash-reference': ['error', { lib: 'always' }],
    },
  },
  { files: ['src/**/*.cts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  ...importRules,
  {
    files: ['{test,samples,bench}/**/*.{ts,cts,mts}'],
    extends: [tseslint.configs.recommended],
    rules: {
      // A `using` declaration is used by going out of scope.
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreUsingDeclarations: true }],
    },
  },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['test/**/*.test.ts'],
    plugins: { jest },
    // A helper that makes a test's assertions has a name that starts with `expect` or `assert`.
    rules: { 'jest/expect-expect': ['error', { assertFunctionNames: ['expect*', 'assert*', '**.assert*'] }] },
  },
);
