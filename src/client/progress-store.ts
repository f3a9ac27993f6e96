import { IDEMPOTENCY_FIELD, TOKEN_FIELD } from '../protocol/wire-names';
import { withoutEndSlash, type Secrets, type Token } from './api';
import { browser, type WebStorage } from './browser-globals';
import type { VerificationFlowOptions } from './flow.types';
import type { Ending } from './link-verdict';
import { PastChallenges } from './past-challenges';
import { isProgress, type Progress } from './progress';
import { randomKey } from './random-key';
import { SafeStorage } from './safe-storage';

const STORED_KEY = /^email_verification_(flow|shared) (.*) (\S*)$/;

/** All that another tab needs to continue a challenge. */
export interface Snapshot extends Secrets {
  progress: Progress;
}

/** The entry in `localStorage`. Each tab's progress names its `id`, so removing it ends them all. */
interface SharedEntry {
  id?: string;
  pending?: Snapshot;
}

/**
 * Keeps a flow's progress and token in the page's `storage`, or else in two places: all of it in the tab's
 * `sessionStorage`, and the newest pending challenge in `localStorage`, where it outlives the tab.
 * The proof and a code that may be right never go to `localStorage`.
 */
export class ProgressStore {
  /** Names the routes and the purpose, however a page spells `baseUrl`. */
  readonly sharedKey: string;
  readonly past: PastChallenges;
  readonly #storage: SafeStorage;
  readonly #isShared: boolean;
  readonly #keys: Record<keyof Snapshot, string>;
  #progress: Progress | undefined;

  constructor({ storage, baseUrl, purpose = '' }: VerificationFlowOptions) {
    // By purpose, so that a sign-up and a password reset in one tab keep apart.
    this.#storage = new SafeStorage(() => storage ?? browser.sessionStorage, ` ${purpose}`);
    this.#isShared = !storage;
    const routes = withoutEndSlash(baseUrl);
    const absolute = attempt(() => new URL(routes, browser.location?.href).href) ?? routes;
    this.sharedKey = `email_verification_shared ${absolute} ${purpose}`;
    this.past = new PastChallenges(
      // Only a page can be opened from a link.
      new SafeStorage(() => browser.location && (storage ?? browser.localStorage)),
      `email_verification_past ${absolute} ${purpose}`,
    );
    this.#keys = {
      progress: `email_verification_flow ${baseUrl}`,
      token: `${TOKEN_FIELD} ${routes}`,
      idempotencyKey: `${IDEMPOTENCY_FIELD} ${routes}`,
    };
  }

  get progress(): Progress | undefined {
    return this.#progress;
  }

  /** Whether another tab has called `clear` since this progress was made. */
  get isCleared(): boolean {
    const id = this.#progress?.sharedId;
    return this.#isShared && id !== undefined && id !== this.#readShared().id;
  }

  /** Reads this tab's progress, or takes the shared one if only that is `preferred`. Deletes what is `foreign`. */
  async load(
    preferred: (progress: Progress) => boolean = () => false,
    foreign: (progress: Progress) => boolean = () => false,
  ): Promise<void> {
    const text = await this.#storage.getItem(this.#keys.progress);
    const stored = attempt((): unknown => JSON.parse(text ?? ''));
    this.#progress = isProgress(stored) ? stored : undefined;
    if (this.isCleared) await this.clear();
    else if (this.#progress && foreign(this.#progress)) await this.forget();

    const { id, pending } = this.#readShared();
    if (!pending || !isProgress(pending.progress)) return;
    if (foreign(pending.progress)) this.#writeShared({ id });
    else if (!this.#progress || (!preferred(this.#progress) && preferred(pending.progress))) {
      await this.saveSnapshot(pending);
    }
  }

  /** Stores a new challenge. */
  async create(progress: Progress, token: Token): Promise<void> {
    // The key is made now, so that every tab sends the same one, and the right code gives each the same proof.
    await this.#saveSecrets(token, randomKey());
    const id = this.#readShared().id ?? randomKey();
    const isShared = this.#writeShared({ id, pending: { progress } });
    await this.save({ ...progress, sharedId: isShared ? id : undefined });
  }

  async saveSnapshot({ progress, token, idempotencyKey }: Snapshot): Promise<void> {
    await this.#saveSecrets(token, idempotencyKey);
    await this.save(progress);
  }

  async save(progress: Progress): Promise<void> {
    this.#progress = progress;
    await this.#storage.setItem(this.#keys.progress, JSON.stringify(progress));
    if (progress.proof) await this.past.add(progress.reference, 'used');
    if (!this.#isShared) return;
    // After a verification the token goes too: with the code, which the browser's history may hold, it gives the proof.
    const pending = progress.proof
      ? undefined
      : { progress: { ...progress, sentCode: undefined }, ...(await this.secrets()) };
    this.#replacePending(progress.reference, pending);
  }

  /** Sets the progress aside until the next `load`. Storage keeps it as it is. */
  hide(): void {
    if (this.#progress) this.#progress = { ...this.#progress, setAside: true };
  }

  /** Deletes the progress, its token and its idempotency key. */
  async forget(): Promise<void> {
    const reference = this.#progress?.reference;
    this.#progress = undefined;
    await Promise.all([this.#storage.removeItem(this.#keys.progress), this.#saveSecrets()]);
    if (reference) this.#replacePending(reference, undefined);
  }

  /** As `forget`, and records for the challenge's link how it ended. */
  async end(ending: Ending): Promise<void> {
    const reference = this.#progress?.reference;
    await this.forget();
    if (reference) await this.past.add(reference, ending);
  }

  /** Ends this tab's progress at a sign-out. */
  clear(): Promise<void> {
    return this.end('expired');
  }

  async secrets(): Promise<Secrets> {
    return {
      token: await this.#storage.getItem(this.#keys.token),
      idempotencyKey: await this.#storage.getItem(this.#keys.idempotencyKey),
    };
  }

  /** Release 0.2 stored a challenge without a key, and made one at the first code. */
  async ensureIdempotencyKey(): Promise<void> {
    const key = this.#keys.idempotencyKey;
    if (!(await this.#storage.getItem(key))) await this.#storage.setItem(key, randomKey());
  }

  /** Ends the progress of every tab, also of those that are asleep or show another page. */
  async clearShared(): Promise<void> {
    const reference = this.#readShared().pending?.progress?.reference;
    if (this.#isShared) attempt(() => browser.localStorage?.removeItem(this.sharedKey));
    if (reference) await this.past.add(reference, 'expired');
  }

  async #saveSecrets(token?: string, idempotencyKey?: string): Promise<void> {
    await Promise.all([
      this.#storage.setItem(this.#keys.token, token),
      this.#storage.setItem(this.#keys.idempotencyKey, idempotencyKey),
    ]);
  }

  /** Leaves the entry alone if it now holds a newer challenge of another tab. */
  #replacePending(reference: string, pending: Snapshot | undefined): void {
    const shared = this.#readShared();
    if (shared.pending?.progress?.reference === reference) {
      this.#writeShared({ ...shared, pending });
    }
  }

  #readShared(): SharedEntry {
    const read = (): unknown => JSON.parse(browser.localStorage?.getItem(this.sharedKey) ?? '');
    return Object(this.#isShared && attempt(read)) as SharedEntry;
  }

  /** Says whether it was stored. */
  #writeShared(entry: SharedEntry): boolean {
    if (!this.#isShared) return false;
    attempt(() => browser.localStorage?.setItem(this.sharedKey, JSON.stringify(entry)));
    return this.#readShared().id === entry.id;
  }
}

/** A store for each of the routes and purposes that this tab finds in the browser's storage. */
export function storesInBrowser(): ProgressStore[] {
  return (['localStorage', 'sessionStorage'] as const).flatMap((name) =>
    (attempt(() => keysOf(browser[name])) ?? []).flatMap((key) => {
      const [, kind, baseUrl, purpose] = STORED_KEY.exec(key) ?? [];
      if (baseUrl === undefined) return [];
      // Progress is in `localStorage` only if the page has given that as its `storage`.
      const storage = kind === 'flow' && name === 'localStorage' ? browser[name] : undefined;
      return [new ProgressStore({ baseUrl, purpose, storage })];
    }),
  );
}

function keysOf(storage: WebStorage | undefined): string[] {
  return Array.from({ length: storage?.length ?? 0 }, (_, index) => storage?.key(index) ?? '');
}

// Storage may be blocked, full, or hold anything.
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
