import { classifyFailure } from './mail-failure';
import { PermanentMailError } from './permanent-mail.error';

it.each([
  [
    'undeliverable',
    'RCPT TO',
    '550 5.1.1 <ann@example.com>: Recipient address rejected: User unknown in relay recipient table',
  ],
  ['undeliverable', 'RCPT TO', '550 5.1.1 <sender@example.com>: User unknown'],
  ['undeliverable', 'RCPT TO', '553 Mailbox name not allowed'],
  ['rejected', 'RCPT TO', '530 Must log in first'],
  ['rejected', 'RCPT TO', '550 5.7.1 Not permitted'],
  ['rejected', 'RCPT TO', '550 relay not permitted'],
  ['rejected', 'RCPT TO', '550 Sender verify failed'],
  ['rejected', 'MAIL FROM', '550 Domain not verified'],
  ['rejected', 'DATA', '554 Message refused'],
  ['deferred', 'RCPT TO', '450 Greylisted'],
  ['deferred', 'DATA', '451 Try later'],
  ['outage', 'AUTH PLAIN', '535 5.7.8 Bad credentials'],
  ['outage', 'CONN', '554 No service'],
])('is %s when %s gets "%s"', (kind, command, response) => {
  expect(classifyFailure({ command, response, responseCode: Number(response.slice(0, 3)) })).toBe(
    kind,
  );
});

it('retries whatever else is thrown, but not PermanentMailError', () => {
  expect([new Error('Timeout'), 'text', null, undefined].map(classifyFailure)).toEqual(
    Array(4).fill('outage'),
  );
  expect(classifyFailure(new PermanentMailError())).toBe('undeliverable');
});
