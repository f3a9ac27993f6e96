import type { Ending } from './link-verdict';
import type { SafeStorage } from './safe-storage';

const MAX_ENTRIES = 10;

type Entry = [reference: string, ending: Ending];

/** How this browser's last few challenges ended, so that their links can say so. It holds no secret and no address. */
export class PastChallenges {
  readonly #storage: SafeStorage;
  readonly #key: string;
  #lastWrite: Promise<void> = Promise.resolve();

  constructor(storage: SafeStorage, key: string) {
    this.#storage = storage;
    this.#key = key;
  }

  async endingOf(reference: string): Promise<Ending | undefined> {
    return new Map(await this.#read()).get(reference);
  }

  /** The first ending stands, unless the challenge is used after all, as by a tab that still had it. */
  add(reference: string, ending: Ending): Promise<void> {
    // One at a time, since each rewrites the whole list.
    return (this.#lastWrite = this.#lastWrite.then(() => this.#write(reference, ending)));
  }

  async #write(reference: string, ending: Ending): Promise<void> {
    const endings = new Map(await this.#read());
    if (endings.has(reference) && ending !== 'used') return;
    const entries = [...endings.set(reference, ending)].slice(-MAX_ENTRIES);
    await this.#storage.setItem(this.#key, JSON.stringify(entries));
  }

  async #read(): Promise<Entry[]> {
    try {
      return [...new Map(JSON.parse((await this.#storage.getItem(this.#key)) ?? '[]') as Entry[])];
    } catch {
      // Storage may hold anything.
      return [];
    }
  }
}
