import { describeFolder } from './support/suite';

describeFolder('host');
