import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/commands';

const NAMES_IN_0_2 =
  `emailLabel send sending sentTo reference codeLabel verify checking expiresIn resend
  resent changeAddress suggestion verified required email_invalid otp_malformed otp_incorrect superseded
  otp_expired attempts_exhausted token_invalid resends_exhausted email_undeliverable cooldown
  rate_limited mail_unavailable network_error unexpected_response`.split(/\s+/);

/** What the compiler says of a translation that has these names. */
function errorsOf(names) {
  const path = join(ROOT, 'browser/src/element/translation.ts');
  const source = `import type { Messages } from './messages.types';
    export const words: Messages = { ${names.map((name) => `${name}: ''`).join()} };`;
  const options = { strict: true, types: [], lib: ['lib.es5.d.ts'], skipLibCheck: true };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (name === path ? source : ts.sys.readFile(name));
  return ts
    .getPreEmitDiagnostics(ts.createProgram([path], options, host))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
}

it('takes a full translation for 0.2, with or without newer words', () => {
  expect(errorsOf(NAMES_IN_0_2)).toEqual([]);
  expect(errorsOf([...NAMES_IN_0_2, 'spamHint'])).toEqual([]);
});

it('refuses a translation that lacks a word of 0.2', () => {
  expect(errorsOf(NAMES_IN_0_2.slice(1))).toEqual([expect.stringContaining('emailLabel')]);
});
