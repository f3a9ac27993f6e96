export const TOKEN = 'email_otp_verification_token';
export const ANN = 'ann@example.com';

/** Headers that make a request come from client number `index`. */
export const from = (index) => ({ 'x-forwarded-for': `198.18.${index >> 8}.${index & 255}` });

/** A well-formed code that is not `otp`. */
export const otherThan = (otp) => `${(Number(otp[0]) + 1) % 10}${otp.slice(1)}`;

/** The status with the error code, if any: what most assertions are about. */
export const outcome = ({ status, body }) =>
  body?.errorCode ? `${status} ${body.errorCode}` : String(status);

export function tally(responses) {
  const counts = {};
  for (const key of responses.map(outcome)) counts[key] = (counts[key] ?? 0) + 1;
  return counts;
}

/** Calls a running host over HTTP, and reads codes from the mail that `smtp` has captured. */
export function apiOf(origin, smtp, base = '/email-verification') {
  async function send(path, init) {
    const response = await fetch(origin + path, { method: 'POST', ...init });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: text ? JSON.parse(text) : undefined,
    };
  }
  const post = (path, json, headers) =>
    send(path, {
      body: JSON.stringify(json),
      headers: { 'content-type': 'application/json', ...headers },
    });
  const withToken = (route) => (token, headers) =>
    post(`${base}/${route}`, { [TOKEN]: token }, headers);

  const api = {
    origin,
    send,
    post,
    request: (email = ANN, headers, fields) =>
      post(`${base}/request`, { email, ...fields }, headers),
    verify: (token, otp, headers, fields) =>
      post(`${base}/verify`, { [TOKEN]: token, otp, ...fields }, headers),
    resend: withToken('resend'),
    status: withToken('status'),
    cancel: withToken('cancel'),
    signUp: (proof, password = 'long enough') =>
      post('/sign-up', { password }, { 'email-verification-proof': proof }),
    /** Requests a challenge and returns its token, without waiting for the mail. */
    async token(...args) {
      const response = await api.request(...args);
      expect(outcome(response)).toBe('202');
      return response.body[TOKEN];
    },
    /** Requests a challenge and reads its mail. */
    async open(email = ANN, ...rest) {
      const token = await api.token(email, ...rest);
      return { token, otp: await smtp.nextCode(email) };
    },
    /** Runs a whole flow and returns its proof. */
    async proof(...args) {
      const { token, otp } = await api.open(...args);
      const response = await api.verify(token, otp);
      expect(outcome(response)).toBe('200');
      return response.body.email_verification_proof;
    },
  };
  return api;
}
