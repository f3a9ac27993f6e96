import type { ClientStorage } from './client.types';

/** A storage that never fails. What the real one will not take, as in a private window, stays in memory. */
export class SafeStorage implements ClientStorage {
  readonly #real: () => ClientStorage | undefined;
  readonly #suffix: string;
  readonly #memory = new Map<string, string | undefined>();
  readonly #unsaved = new Set<string>();

  /** `real` is a function since even naming `sessionStorage` can throw. `suffix` is added to each key. */
  constructor(real: () => ClientStorage | undefined, suffix: string = '') {
    this.#real = real;
    this.#suffix = suffix;
  }

  async getItem(key: string): Promise<string | undefined> {
    try {
      const real = this.#real();
      if (real && !this.#unsaved.has(key)) {
        return (await real.getItem(key + this.#suffix)) ?? undefined;
      }
    } catch {
      // Memory has the last value that we wrote.
    }
    return this.#memory.get(key);
  }

  async setItem(key: string, value: string | undefined): Promise<void> {
    this.#memory.set(key, value);
    this.#unsaved.add(key);
    try {
      const real = this.#real();
      await (value === undefined
        ? real?.removeItem(key + this.#suffix)
        : real?.setItem(key + this.#suffix, value));
      if (this.#memory.get(key) === value) this.#unsaved.delete(key);
    } catch {
      // It stays unsaved, so that the stale value is not read.
    }
  }

  removeItem(key: string): Promise<void> {
    return this.setItem(key, undefined);
  }
}
