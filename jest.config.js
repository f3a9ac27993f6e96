const swc = require('./test/support/swc');

// The packages that are ESM only, or load one that is.
const TRANSFORMED =
  '@nestjs|@fastify/middie|@fastify/static|mercurius|quick-lru|path-to-regexp|content-disposition|altcha-lib';

const specsIn = (...folders) => folders.map((folder) => `${folder}/**/*.spec.ts`);

const project = (displayName, patterns, database = 'sqlite') => ({
  displayName,
  testMatch: patterns.map((pattern) => `<rootDir>/${pattern}`),
  globals: { TEST_DATABASE: database },
  transform: { '\\.[jt]s$': ['@swc/jest', swc] },
  transformIgnorePatterns: [`/node_modules/(?!(${TRANSFORMED})/)`],
  modulePathIgnorePatterns: ['<rootDir>/bench/', '<rootDir>/browser/dist/'],
  moduleNameMapper: { '^nestjs-email-verification(/\\w+)?$': '<rootDir>/src$1' },
  setupFilesAfterEnv: ['<rootDir>/test/support/cleanup.ts'],
});

const onServer = (name) =>
  project(
    name,
    ['test/behaviour.suite.ts', ...specsIn('test/database-server', 'test/processes')],
    name,
  );

module.exports = {
  coverageProvider: 'v8',
  maxWorkers: 2,
  testTimeout: 60_000,
  projects: [
    project('local', ['test/*.suite.ts', ...specsIn('src', 'test/project')]),
    // For running one file of a suite by itself.
    project('file', specsIn('test/behaviour', 'test/host')),
    project('sqlite', specsIn('test/processes', 'test/simulation')),
    ...['postgres', 'mariadb', 'pgbouncer', 'mysql'].map(onServer),
    project('services', specsIn('test/services'), 'postgres'),
    // The example serves what is built, so here the package's name means dist/.
    { ...project('browser', specsIn('test/browser')), moduleNameMapper: {} },
    project('package', specsIn('test/package')),
  ],
};
