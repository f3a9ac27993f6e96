// This folder needs nothing of Node, and is also the source of the browser package.
export { EmailVerificationClient } from './client';
export { EmailVerificationClientError } from './client.error';
export { VerificationFlow } from './flow';

export type { Challenge } from '../protocol/challenge.types';
export type { ClientErrorCode } from './client.error';
export type { ClientVerification, EmailVerificationClientOptions } from './client.types';
export type { VerificationFlowOptions, VerificationFlowState } from './flow.types';
