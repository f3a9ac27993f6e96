// Nest 12 is ESM only, and jest on Node 20 cannot load it, so swc turns it into CommonJS too.
const swc = {
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
  },
  module: { type: 'commonjs' },
};

const project = (displayName, patterns, database = 'sqlite') => ({
  displayName,
  testMatch: patterns.map((pattern) => `<rootDir>/${pattern}/**/*.spec.ts`),
  globals: { TEST_DATABASE: database },
  transform: { '\\.[jt]s$': ['@swc/jest', swc] },
  transformIgnorePatterns: ['/node_modules/(?!@nestjs/|@fastify/middie/|path-to-regexp/)'],
  modulePathIgnorePatterns: ['<rootDir>/bench/'],
  moduleNameMapper: { '^nestjs-email-verification(/\\w+)?$': '<rootDir>/src$1' },
  setupFilesAfterEnv: ['<rootDir>/test/support/cleanup.ts'],
});

module.exports = {
  coverageProvider: 'v8',
  maxWorkers: 2,
  testTimeout: 60_000,
  projects: [
    project('local', ['src', 'test/behaviour', 'test/host', 'test/project']),
    project('postgres', ['test/behaviour', 'test/database-server'], 'postgres'),
    project('mariadb', ['test/behaviour', 'test/database-server'], 'mariadb'),
    project('services', ['test/services'], 'postgres'),
    // The example serves the built client to the browser, so here the package's name means dist/.
    { ...project('browser', ['test/browser']), moduleNameMapper: {} },
    project('package', ['test/package']),
  ],
};
