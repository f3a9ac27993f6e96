import { hash, randomBytes, randomInt } from 'node:crypto';

const SECRET_BYTES = 32;
// No vowels, so that a reference spells no word and nothing in it reads as a digit.
const REFERENCE_LETTERS = 'BCDFGHJKMNPQRSTVWXZ';
const REFERENCE_LENGTH = 4;

/** 256 random bits: a token, or the secret part of a proof. */
export function newSecret(): string {
  return randomBytes(SECRET_BYTES).toString('base64url');
}

/** A uniformly random code. Drawn digit by digit, since `randomInt` stops short of 15 digits. */
export function newOtp(length: number): string {
  return randomString('0123456789', length);
}

export function newReference(): string {
  return randomString(REFERENCE_LETTERS, REFERENCE_LENGTH);
}

/** A challenge's id is the digest of its token. 256 random bits need no pepper. */
export function challengeIdOf(token: string): string {
  return hash('sha256', token, 'hex');
}

function randomString(alphabet: string, length: number): string {
  let text = '';
  while (text.length < length) text += alphabet.charAt(randomInt(alphabet.length));
  return text;
}
