const swc = require('./test/support/swc');

// The packages that are ESM only, or load one that is.
const TRANSFORMED =
  '@nestjs|@fastify/middie|@fastify/static|mercurius|quick-lru|path-to-regexp|content-disposition';

// MongoDB's driver 7 calls import() here, which Jest refuses, and then it cannot connect.
const WITH_IMPORT_CALL = 'mongodb/lib/runtime_adapters';

const specsIn = (...folders) => folders.map((folder) => `${folder}/**/*.spec.ts`);

const project = (displayName, patterns, database = 'sqlite') => ({
  displayName,
  testMatch: patterns.map((pattern) => `<rootDir>/${pattern}`),
  globals: { TEST_DATABASE: database },
  transform: { '\\.[jt]s$': ['@swc/jest', swc] },
  transformIgnorePatterns: [`/node_modules/(?!(${TRANSFORMED})/|(.*/)?${WITH_IMPORT_CALL})`],
  modulePathIgnorePatterns: ['<rootDir>/bench/', '<rootDir>/browser/dist/'],
  moduleNameMapper: { '^nestjs-email-verification(/\\w+)?$': '<rootDir>/src$1' },
  resolver: '<rootDir>/test/accounts/resolver.js',
  setupFilesAfterEnv: ['<rootDir>/test/support/cleanup.ts'],
});

const onServer = (name, ...patterns) =>
  project(
    name,
    [
      ...patterns,
      'test/database-server/{locks,shared-rows}.spec.ts',
      'test/processes/{races,upgrade}.spec.ts',
    ],
    name,
  );
const withoutSql = (name, ...patterns) =>
  project(
    name,
    [
      ...patterns,
      'test/behaviour-without-sql.ts',
      'test/database-server/{shared-rows,takeover}.spec.ts',
      'test/processes/{close,expiry,hook,notifications,races}.spec.ts',
      ...specsIn(`test/${name}`),
    ],
    name,
  );
const ON_EACH_ORM = 'test/accounts/{flows,pre-hijacking,races,store}.spec.ts';
const IN_FULL = [
  'test/behaviour.suite.ts',
  ON_EACH_ORM,
  'test/accounts/{limits,typeorm}.spec.ts',
  ...specsIn('test/database-server'),
];

module.exports = {
  coverageProvider: 'v8',
  maxWorkers: 2,
  testTimeout: 60_000,
  // After the service tests a worker holds about 1 GB, and can take over the default 500 ms to end.
  workerGracefulExitTimeout: 5000,
  projects: [
    project('local', ['test/*.suite.ts', ...specsIn('src', 'test/element', 'test/project')]),
    // For running one file of a suite by itself.
    project('file', specsIn('test/behaviour', 'test/host')),
    project('sqlite', specsIn('test/accounts', 'test/processes', 'test/simulation')),
    onServer('postgres', ...IN_FULL, ...specsIn('test/processes')),
    onServer('mariadb', ...IN_FULL, 'test/processes/{close,expiry,notifications}.spec.ts'),
    onServer('pgbouncer', 'test/behaviour-core.ts'),
    onServer('mysql', 'test/behaviour-core.ts'),
    withoutSql('redis', 'test/processes/upgrade.spec.ts'),
    withoutSql('mongodb', ON_EACH_ORM),
    {
      ...project('prisma', [ON_EACH_ORM]),
      globals: { TEST_DATABASE: 'postgres', TEST_ORM: 'prisma' },
      globalSetup: '<rootDir>/test/accounts/prisma/generate.js',
    },
    project('services', specsIn('test/services'), 'postgres'),
    // The example serves what is built, so here the package's name means dist/.
    { ...project('browser', specsIn('test/browser')), moduleNameMapper: {} },
    {
      ...project('package', specsIn('test/package'), 'postgres'),
      globalSetup: '<rootDir>/test/package/support/pack.js',
    },
  ],
};
