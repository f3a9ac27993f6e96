export { TestMailbox } from './test-mailbox';
export { withTestMailbox } from './with-test-mailbox';
