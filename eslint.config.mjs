import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of `src` that each may import from. Nothing here points back, so imports flow one way. */
const MAY_IMPORT = {
  tracking: [],
  options: ['tracking'],
  reporting: ['tracking'],
  metrics: ['tracking'],
  lifecycle: ['tracking', 'options'],
  registry: ['tracking', 'options', 'reporting', 'metrics', 'lifecycle'],
  decorators: ['tracking', 'options', 'lifecycle', 'registry'],
  sinks: ['tracking', 'options', 'lifecycle', 'registry', 'decorators'],
  streams: ['tracking', 'options', 'lifecycle', 'registry', 'sinks'],
  profile: ['tracking', 'options', 'reporting', 'lifecycle', 'registry'],
  nest: ['tracking', 'options', 'registry', 'decorators'],
};

/** The folders that only the root entry's code is in. It bundles for a browser, and needs no optional peer. */
const ROOT_ENTRY = ['tracking', 'options', 'reporting', 'metrics', 'lifecycle', 'registry', 'decorators'];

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
  globalIgnores(['dist', '.build', 'coverage']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.{ts,cts}'],
    extends: [tseslint.configs.strictTypeChecked, tseslint.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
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
);
