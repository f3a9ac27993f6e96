import { describeFolder } from '../support/suite';

// The specs load support/databases, which reads this, only in the next line.
globalThis.TEST_DATABASE = 'mysql8';
describeFolder('behaviour');
