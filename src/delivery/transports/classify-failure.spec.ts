import { classifyFailure, ResolvedError } from './classify-failure';
import { PermanentMailError } from './permanent-mail.error';

it.each([
  ['RCPT TO', '550 5.1.1 User unknown', 'recipient', false],
  ['RCPT TO', '450 4.2.0 Greylisted', 'recipient', true],
  [
    'RCPT TO',
    '504 5.5.2 <web1>: Helo command rejected: need fully-qualified hostname',
    'host',
    false,
  ],
  ['RCPT TO', '553 That domain is not in my list of allowed rcpthosts (#5.7.1)', 'host', false],
  ['RCPT TO', '552 5.5.3 Too many recipients', 'server', true],
  ['RCPT TO', '550 5.4.5 Daily sending quota exceeded', 'server', true],
  ['MAIL FROM', '421 4.7.0 Try again later, closing connection', 'server', true],
  ['DATA', '454 Throttling failure: maximum sending rate exceeded', 'server', true],
  [
    'RCPT TO',
    '550 5.1.1 <ann@example.com>: Recipient address rejected: User unknown in relay recipient table',
    'recipient',
    false,
  ],
  ['RCPT TO', '550 5.1.1 The sender asked for a user that is unknown', 'recipient', false],
  ['RCPT TO', '550 <sender.throttled.5.4.5@example.com>: User unknown', 'recipient', false],
  ['RCPT TO', '450 throttled.example has no mail server', 'recipient', true],
  ['RCPT TO', '550 5.4.5.6 is no address of yours', 'recipient', false],
  ['RCPT TO', '552 5.2.2 Mailbox over quota', 'recipient', false],
  ['RCPT TO', '550 5.4.1 Recipient address rejected: Access denied', 'recipient', false],
  ['RCPT TO', '553 Mailbox name not allowed', 'recipient', false],
  ['RCPT TO', '450 5.1.8 Sender address rejected', 'host', true],
  ['RCPT TO', '530 Must log in first', 'host', false],
  ['RCPT TO', '550 5.7.1 Not permitted', 'host', false],
  ['RCPT TO', '550 relay not permitted', 'host', false],
  ['RCPT TO', '550 Sender verify failed', 'host', false],
  ['RCPT TO', '452 4.3.1 Insufficient system storage', 'server', true],
  ['MAIL FROM', '550 Domain not verified', 'host', false],
  ['DATA', '554 Message refused', 'host', false],
  ['DATA', '451 Try later', 'unknown', true],
  ['AUTH PLAIN', '535 5.7.8 Bad credentials', 'server', true],
  ['CONN', '554 No service', 'server', true],
])('at %s, "%s" is the fault of the %s (retry: %s)', (command, response, blame, retry) => {
  const responseCode = Number(response.slice(0, 3));
  expect(
    classifyFailure({ command, response, responseCode, permanent: responseCode >= 500 }),
  ).toEqual({
    blame,
    retry,
    mayHaveArrived: false,
  });
});

it.each([
  [new PermanentMailError(), 'recipient', false, false],
  [{ permanent: true }, 'recipient', false, false],
  [{ permanent: true, code: 403 }, 'server', false, false],
  [{ permanent: true, code: 404 }, 'host', false, false],
  [{ permanent: true, status: 422, message: 'Invalid subject' }, 'host', false, false],
  [new ResolvedError({ statusCode: 400, message: 'API key is invalid' }), 'server', true, false],
  [new ResolvedError({ statusCode: 400, message: 'Bad request' }), 'host', false, false],
  [{ status: 403, message: 'Forbidden' }, 'server', true, false],
  [{ status: 403, message: 'Add it to your authorized recipients' }, 'unknown', true, false],
  [{ status: 403, message: 'No access to identity/ann@example.com' }, 'unknown', true, false],
  [{ status: 400, message: 'Bad domain api-key.example' }, 'unknown', true, false],
  [{ status: 400, message: 'ECONNRESET' }, 'server', true, true],
  [{ status: 400, message: 'Error', details: 'socket hang up' }, 'server', true, true],
  [{ status: 400, message: 'ECONNREFUSED' }, 'server', true, false],
  [{ status: 400, message: 'CERT_HAS_EXPIRED' }, 'server', true, false],
  [
    new ResolvedError({ statusCode: 422, message: 'Invalid `to` field.' }),
    'recipient',
    false,
    false,
  ],
  [new ResolvedError({ statusCode: 422, message: 'Invalid `from` field.' }), 'host', false, false],
  [new ResolvedError('No'), 'unknown', true, true],
  [{ code: 'ESES', $metadata: { httpStatusCode: 400 } }, 'unknown', true, false],
  [{ code: 'ESENDMAIL', message: 'Sendmail exited with code 67' }, 'recipient', false, false],
  [{ code: 'ESENDMAIL', message: 'Sendmail exited with code 75' }, 'unknown', true, false],
  [{ status: 429 }, 'server', true, false],
  [{ response: { status: 504 } }, 'server', true, true],
  [new TypeError('fetch failed', { cause: { code: 'ECONNREFUSED' } }), 'server', true, false],
  [new TypeError('fetch failed', { cause: { code: 'UND_ERR_SOCKET' } }), 'server', true, true],
  [new Error('No mailbox ECONNREFUSED@EXAMPLE.COM'), 'unknown', true, true],
  ['text', 'unknown', true, true],
  [undefined, 'unknown', true, true],
])('sorts another error (%#)', (error, blame, retry, mayHaveArrived) => {
  expect(classifyFailure(error)).toEqual({ blame, retry, mayHaveArrived });
});
