// Compiles src for Jest with the build's own settings, while the tests are compiled as a user's code would be.
// ts-jest cannot do both, because it keeps one set of compiler options for a project.
const { createHash } = require('node:crypto');
const ts = require('typescript');
const { compilerOptions: built } = ts.readConfigFile(require.resolve('../../tsconfig.json'), ts.sys.readFile).config;

const { target, useDefineForClassFields } = built;
const compilerOptions = { target, useDefineForClassFields, module: 'CommonJS', inlineSourceMap: true };

module.exports = {
  process: (source, fileName) => ({ code: ts.transpileModule(source, { fileName, compilerOptions }).outputText }),
  getCacheKey: (source, fileName, { instrument }) =>
    createHash('sha256')
      .update(JSON.stringify([ts.version, compilerOptions, instrument, fileName, source]))
      .digest('hex'),
};
