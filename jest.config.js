const jestProject = require('./test/support/jest-project.js');

const testsIn = (...folders) => folders.map((folder) => `<rootDir>/test/${folder}/**/*.test.ts`);

module.exports = {
  testTimeout: 60_000,
  projects: [
    jestProject('standard', {
      testMatch: ['<rootDir>/test/**/*.test.ts'],
      testPathIgnorePatterns: ['<rootDir>/test/(nest|browser|terminal|prometheus|compat)/'],
    }),
    // The same cases again under experimentalDecorators, which is also the only dialect that NestJS has.
    jestProject('legacy', {
      testMatch: testsIn('decorators', 'lifecycle', 'nest'),
      testPathIgnorePatterns: ['\\.standard\\.test\\.ts$'],
    }),
  ],
};
