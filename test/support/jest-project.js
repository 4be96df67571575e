const { join, sep } = require('node:path');

const ROOT = join(__dirname, '..', '..');
/** Matches the files of src. */
const SOURCE = `^${join(ROOT, 'src', sep).replaceAll(/[^\w/]/g, '\\$&')}`;

const COMPILER = { target: 'ES2022', module: 'CommonJS', isolatedModules: true, esModuleInterop: true, rootDir: '.' };

const DIALECTS = {
  standard: {},
  legacy: { experimentalDecorators: true, emitDecoratorMetadata: true },
};

/** A Jest project that compiles its tests in one decorator dialect, without checking types. */
module.exports = function jestProject(dialect, settings) {
  return {
    displayName: dialect,
    rootDir: ROOT,
    testEnvironment: 'node',
    modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/.build', '<rootDir>/test/(clients|tools)/node_modules'],
    moduleFileExtensions: ['js', 'cjs', 'mjs', 'json', 'node', 'ts', 'cts'],
    resolver: '<rootDir>/test/support/resolver.js',
    globals: { DIALECT: dialect },
    transform: {
      [SOURCE]: '<rootDir>/test/support/source-transformer.js',
      '\\.c?ts$': ['ts-jest', { tsconfig: { ...COMPILER, ...DIALECTS[dialect] } }],
    },
    ...settings,
  };
};
