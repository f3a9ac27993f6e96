// Each is built as a file of its own, so that a bundler can leave out the one that an app does not use.
export { EmailVerification } from './react/component';
export { useEmailVerification } from './react/hook';

export type { EmailVerificationProps } from './react/props';
