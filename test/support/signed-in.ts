// A purpose for signed-in users, whose "session" is a header that names the user.
import { VerificationPurpose } from '../../src';
import { ANN } from './api';

export const LINK = 'https://app.example/verify-email';

export const signedInAs = (user, headers) => ({ 'x-user': user, ...headers });

/** The class of `verify-email`, with these further members. */
export function signedInPurpose(members = {}) {
  @VerificationPurpose('verify-email')
  class VerifyEmail {
    link = LINK;
    currentUserId = ({ headers }) => headers['x-user'];
  }
  Object.assign(VerifyEmail.prototype, members);
  return VerifyEmail;
}

/** What a sign-up handler does. Gives the first token, the reference and the code. */
export async function sendFromHandler({ service, smtp }, fields = {}) {
  const { email, token, reference } = await service.request({
    email: ANN,
    userId: 'ann',
    ...fields,
  });
  return { token, reference, otp: await smtp.nextCode(email) };
}

export const lookUpLink = (host, reference, headers, fields) =>
  host.post('/email-verification/request', { link_reference: reference, ...fields }, headers);
