// Builders for the unit specs of src/rules. Digests in those specs were computed outside this code,
// as in: printf '["code","a",null]' | openssl dgst -sha256 -hmac 'a pepper'
import { addResend, openChallenge } from '../../src/rules/challenge';
import { Keyring } from '../../src/rules/keyring';

export const SECOND = 1000;
export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;
export const NOW = Date.UTC(2030, 0, 1);

export const TOKEN = 'a token';
/** The SHA-256 of `TOKEN`, in hex and in base64url. */
export const ID = 'e3316e2bafebb6103a3418e8778c0adc960d40213a03a7e7f4fcd3426ed807bf';
export const ENCODED_ID = '4zFuK6_rthA6NBjod4wK3JYNQCE6A6fn9PzTQm7YB78';
export const EMAIL = 'ann@example.com';
export const CODE = '042917';
export const WRONG_CODE = '111111';
export const LEASE = { deliveryLease: 'a lease', deliveryDueAt: NOW + MINUTE };

export const limitsWith = (changes = {}) => ({
  cooldownSeconds: 60,
  perClient: { hour: 5, day: 10 },
  perMailbox: { hour: 10, day: 30 },
  trusted: { hour: 5, day: 10 },
  escalateAfter: 25,
  ...changes,
});

export const LIFETIMES = {
  otpTtlSeconds: 600,
  tokenTtlSeconds: 1800,
  proofTtlSeconds: 900,
  retrySeconds: 600,
};

/** Serves the rules of a challenge and those of a mailbox. */
export const policyWith = (changes = {}) => ({
  keyring: new Keyring(['a pepper']),
  otpLength: 6,
  lifetimesOf: () => LIFETIMES,
  guessableSeconds: 1800,
  maxAttempts: 5,
  maxResends: 2,
  keepEarlierCodes: true,
  testCodes: new Map(),
  limits: limitsWith(),
  ...changes,
});

export const POLICY = policyWith();
/** `POLICY` after its pepper has been rotated. */
export const ROTATED = policyWith({ keyring: new Keyring(['a new pepper', 'a pepper']) });

/** A policy under which the next code is `code`. */
export const issuing = (code, changes) =>
  policyWith({ testCodes: new Map([[EMAIL, code]]), ...changes });

export const NEW_CHALLENGE = {
  id: ID,
  email: EMAIL,
  purpose: 'verify-email',
  userId: null,
  locale: 'en',
  decoy: false,
  trusted: false,
  notice: null,
  context: null,
};

/** A challenge that was opened at `NOW` with `CODE`. `mailChanges` go to its one email. */
export function aChallenge(changes = {}, mailChanges = {}) {
  const issue = { lease: LEASE, otpLength: 6 };
  const { challenge } = openChallenge(NEW_CHALLENGE, issue, NOW, issuing(CODE));
  return { ...challenge, mails: [{ ...challenge.mails[0], ...mailChanges }], ...changes };
}

/** The challenge after a resend of `code`. */
export const resent = (challenge, code, at = NOW + MINUTE) =>
  addResend(challenge, { lease: LEASE, otpLength: 6 }, at, issuing(code)).challenge;

/** What `action` throws, or undefined. */
export function errorOf(action) {
  try {
    action();
    return undefined;
  } catch (error) {
    if (!error.errorCode) throw error;
    return error;
  }
}

export const errorCodeOf = (action) => errorOf(action)?.errorCode;
