import { describeFolder } from './support/suite';

describeFolder('behaviour');
