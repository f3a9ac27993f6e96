export {
  EmailVerificationClient,
  EmailVerificationClientError,
  VerificationFlow,
} from '../../src/client/internal';

export type {
  Challenge,
  ClientErrorCode,
  ClientVerification,
  EmailVerificationClientOptions,
  VerificationFlowOptions,
  VerificationFlowState,
} from '../../src/client/internal';
