const { join } = require('node:path');

const COMPILER = { target: 'ES2022', module: 'CommonJS', isolatedModules: true, esModuleInterop: true, rootDir: '.' };

const DIALECTS = {
  standard: {},
  legacy: { experimentalDecorators: true, emitDecoratorMetadata: true },
};

/** A Jest project that compiles its tests in one decorator dialect, without checking types. */
module.exports = function jestProject(dialect, settings) {
  return {
    displayName: dialect,
    rootDir: join(__dirname, '..', '..'),
    testEnvironment: 'node',
    modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/.build', '<rootDir>/test/clients/node_modules'],
    moduleFileExtensions: ['js', 'cjs', 'mjs', 'json', 'node', 'ts', 'cts'],
    resolver: '<rootDir>/test/support/resolver.js',
    globals: { DIALECT: dialect },
    transform: { '\\.c?ts$': ['ts-jest', { tsconfig: { ...COMPILER, ...DIALECTS[dialect] } }] },
    ...settings,
  };
};
