import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

// scrypt's N, r and p, from OWASP's list. Each hash names its own, so you can raise them later.
const COST = '32768:8:3';
const MAX_MEMORY = 256 * 1024 * 1024;

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  return [COST, salt, (await deriveKey(password, COST, salt)).toString('hex')].join('$');
}

/** Does the same work when there is no hash, so that its time does not reveal an account. */
export async function isPassword(password: string, hash?: string | null): Promise<boolean> {
  const [cost = COST, salt = '', key] = hash?.split('$') ?? [];
  const derived = await deriveKey(password, cost, salt);
  return key !== undefined && timingSafeEqual(derived, Buffer.from(key, 'hex'));
}

function deriveKey(password: string, cost: string, salt: string): Promise<Buffer> {
  const [N, r, p] = cost.split(':').map(Number);
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, { N, r, p, maxmem: MAX_MEMORY }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
