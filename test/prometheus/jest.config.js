const jestProject = require('../support/jest-project.js');

module.exports = jestProject('standard', {
  displayName: 'prometheus',
  testMatch: ['<rootDir>/test/prometheus/**/*.test.ts'],
  testTimeout: 120_000,
});
