import { createHmac, createSecretKey, timingSafeEqual, type KeyObject } from 'node:crypto';

/** What a digest is of. It starts with a label, so that no digest can stand in for another kind. */
export type Message = readonly [label: string, ...parts: (string | null)[]];

/** A value under each pepper, the current pepper's first. */
export type PerPepper<T> = readonly [current: T, ...older: T[]];

/** Makes and checks HMAC-SHA-256 digests. The only holder of the peppers. */
export class Keyring {
  readonly #current: KeyObject;
  readonly #older: KeyObject[];

  constructor([current, ...older]: PerPepper<string>) {
    this.#current = createSecretKey(current, 'utf8');
    this.#older = older.map((pepper) => createSecretKey(pepper, 'utf8'));
  }

  digest(message: Message): string {
    return hmac(this.#current, message);
  }

  digests(message: Message): PerPepper<string> {
    return [this.digest(message), ...this.#older.map((key) => hmac(key, message))];
  }

  /** Whether any stored digest is of `message`. Compares every pair, each in constant time. */
  matches(message: Message, storedDigests: readonly string[]): boolean {
    let found = false;
    for (const digest of this.digests(message)) {
      const expected = Buffer.from(digest);
      for (const storedDigest of storedDigests) {
        const stored = Buffer.from(storedDigest);
        if (stored.length === expected.length && timingSafeEqual(stored, expected)) found = true;
      }
    }
    return found;
  }
}

// JSON keeps the parts apart: no two lists of strings have the same encoding.
function hmac(key: KeyObject, message: Message): string {
  return createHmac('sha256', key).update(JSON.stringify(message)).digest('hex');
}
