// The one entry point through which browser/ imports the client. It is not a public export.
export * from './index';
export { hasCode } from './client.error';
export { readLink } from './link';
export { LookUpRetry } from './look-up-retry';
export { supply } from './post';
export { findCode, withoutSeparators } from './typed-code';
export { suggestAddress } from './typos';

export type { Supplied } from './client.types';
export type { ElementFlowOptions, LinkProblem, PostStatus, ProofSource } from './flow.types';
