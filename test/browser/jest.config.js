const jestProject = require('../support/jest-project.js');

module.exports = jestProject('standard', {
  displayName: 'browser',
  testMatch: ['<rootDir>/test/browser/**/*.test.ts'],
  testTimeout: 120_000,
});
