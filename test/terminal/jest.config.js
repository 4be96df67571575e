const jestProject = require('../support/jest-project.js');

module.exports = jestProject('standard', {
  displayName: 'terminal',
  testMatch: ['<rootDir>/test/terminal/**/*.test.ts'],
  testTimeout: 120_000,
});
