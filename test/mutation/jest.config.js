// Jest loads every module again for each mutant, so this loads as little as it can.
const { join } = require('node:path');
const swc = require('../support/swc');

module.exports = {
  rootDir: join(__dirname, '../..'),
  roots: ['<rootDir>/src/rules'],
  globals: { PROPERTY_OVERRIDES: { numRuns: 30, endOnFailure: true } },
  transform: { '\\.[jt]s$': ['@swc/jest', swc] },
  transformIgnorePatterns: ['/node_modules/(?!@nestjs/)'],
  moduleNameMapper: {
    '^@nestjs/common$': '<rootDir>/node_modules/@nestjs/common/exceptions/http.exception.js',
    '^@nestjs/throttler$': '<rootDir>/node_modules/@nestjs/throttler/dist/ip.js',
  },
  dependencyExtractor: join(__dirname, 'own-spec.js'),
};
