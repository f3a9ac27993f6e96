import {
  aChallenge,
  EMAIL,
  ENCODED_ID,
  ID,
  MINUTE,
  NOW,
  POLICY,
  ROTATED,
} from '../../test/support/rules';
import { isProofValid, newProof, verifiedAddressOf, withProof } from './proof';

const PROOF = 'a proof';
const proven = (at = NOW) => withProof(aChallenge(), PROOF, at, POLICY);

it("makes a proof of its challenge's id and 256 random bits", () => {
  expect(newProof(ID)).toMatch(new RegExp(`^${ENCODED_ID}[\\w-]{43}$`));
  expect(newProof(ID)).not.toBe(newProof(ID));
});

it('stores a proof as the digest that earlier releases stored', () => {
  expect(proven().proofDigest).toBe(
    '836dbb14279cd9d61c4fb2a6a27c6fbbc194acd70715a8cc9679b175b2d1e673',
  );
});

it.each([
  [0, 15, 30],
  [20, 35, 35],
])('issued at minute %i, a proof lasts until %i and its row until %i', (minute, expiry, purge) => {
  expect(proven(NOW + minute * MINUTE)).toMatchObject({
    proofExpiresAt: NOW + expiry * MINUTE,
    purgeAt: NOW + purge * MINUTE,
  });
});

describe('isProofValid', () => {
  const isValid = ({ row, proof = PROOF, required, at = NOW, policy = POLICY }) =>
    isProofValid(
      { ...proven(), ...row },
      proof,
      { purpose: 'verify-email', ...required },
      at,
      policy,
    );

  it.each([
    ['for its purpose', {}],
    ['for its address and no user', { required: { email: EMAIL, userId: null } }],
    ['in its last moment', { at: NOW + 15 * MINUTE - 1 }],
    ['made under an older pepper', { policy: ROTATED }],
  ])('accepts a proof %s', (_, given) => {
    expect(isValid(given)).toBe(true);
  });

  it.each([
    ['that is forged', { proof: 'another proof' }],
    ['that has just expired', { at: NOW + 15 * MINUTE }],
    ['for another purpose', { required: { purpose: 'reset-password' } }],
    ['for another address', { required: { email: 'bob@example.com' } }],
    ['for another user', { required: { userId: '7' } }],
    ['of a challenge that has none', { row: { proofDigest: null } }],
    ['with no expiry', { row: { proofExpiresAt: null } }],
    ['in a row edited to another address', { row: { email: 'bob@example.com' } }],
  ])('refuses a proof %s', (_, given) => {
    expect(isValid(given)).toBe(false);
  });
});

describe('verifiedAddressOf', () => {
  it.each([{}, { userId: '7', context: { tenant: 1 } }, { context: 0 }])(
    'has a user and a context only if the challenge does: %j',
    (fields) => {
      expect(verifiedAddressOf(aChallenge({ verifiedAt: NOW, ...fields }))).toStrictEqual({
        email: EMAIL,
        purpose: 'verify-email',
        verifiedAt: new Date(NOW),
        ...fields,
      });
    },
  );

  it('throws for a challenge that was never verified', () => {
    expect(() => verifiedAddressOf(aChallenge())).toThrow('no time of verification');
  });
});
