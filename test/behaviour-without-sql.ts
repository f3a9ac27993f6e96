import { describeFolder } from './support/suite';

// All of it, but for the two files about migrations and data sources.
describeFolder('behaviour', /^(?!schema\.|own-database\.).*\.spec\.ts$/);
