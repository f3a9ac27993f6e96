// Jest loads every module again for each mutant, so this loads as little as it can.
const path = require('node:path');
const swc = require('../support/swc');

module.exports = {
  rootDir: path.join(__dirname, '../..'),
  roots: ['<rootDir>/src/rules'],
  // They are slow, and the examples should notice each change by themselves.
  testPathIgnorePatterns: ['\\.property\\.spec\\.ts$'],
  noStackTrace: true,
  transform: { '\\.[jt]s$': ['@swc/jest', { ...swc, sourceMaps: false }] },
  transformIgnorePatterns: ['/node_modules/(?!@nestjs/)'],
  moduleNameMapper: {
    '^@nestjs/common$': '<rootDir>/node_modules/@nestjs/common/exceptions/http.exception.js',
  },
  dependencyExtractor: require.resolve('./own-spec'),
};
